package gaugefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
)

// place is where one series of a NetCDF file was measured. Its position may be NaN.
type place struct {
	name, id string
	lon, lat float64
}

// levelMark joins a gauge's name and the number of one of its sensors.
const levelMark = " level "

// places returns the places of a variable's series, and tells from a value's
// index across and along the times to which it belongs. The stations may lie
// across the times, or one after another along them.
func (f *seriesFile) places(v *netcdf.Var, across int, along netcdf.Dim) ([]place, func(across, along int) int, error) {
	if across >= 0 {
		places, err := f.placesOf(v.Dims[across])
		return places, func(k, _ int) int { return k }, err
	}
	for i := range f.Vars {
		c := &f.Vars[i]
		counts, instance := c.Attrs.Text("sample_dimension") == along.Name, c.Attrs.Text("instance_dimension")
		dim := slices.IndexFunc(f.Dims, func(d netcdf.Dim) bool { return d.Name == instance || counts && dimensionIndex(c, d.Name) == 0 })
		if dim < 0 || len(c.Dims) != 1 || size(c) > maxNetCDFValues || !counts && size(c) != along.Len {
			continue
		}
		index, err := f.Read(c)
		if err != nil {
			return nil, nil, err
		}
		if counts {
			index = repeat(index, along.Len)
		}
		places, err := f.placesOf(f.Dims[dim])
		return places, func(_, n int) int { return int(index[n]) }, err
	}
	return f.placesByRow(along)
}

// repeat turns the length of each station's run into the station of each of n values. Those left over have −1.
func repeat(counts []float64, n int) []float64 {
	index := slices.Repeat([]float64{-1}, n)
	at := 0
	for k, count := range counts {
		for ; count >= 1 && at < n; count, at = count-1, at+1 {
			index[at] = float64(k)
		}
	}
	return index
}

// placesByRow serves a file of one gauge, and one that names the station of every row, as ERDDAP's do.
func (f *seriesFile) placesByRow(along netcdf.Dim) ([]place, func(_, _ int) int, error) {
	names, err := f.stationNames(along.Len)
	if err != nil {
		return nil, nil, err
	}
	lon, lat := f.coordinates(along.Len)
	if names == nil {
		only, err := f.onlyPlace(lon(0), lat(0))
		return []place{only}, func(_, _ int) int { return 0 }, err
	}
	var places []place
	index := map[string]int{}
	for n, name := range names {
		if _, seen := index[name]; !seen {
			index[name], places = len(places), append(places, place{name: name, lon: lon(n), lat: lat(n)})
		}
	}
	return places, func(_, n int) int { return index[names[n]] }, nil
}

func (f *seriesFile) onlyPlace(lon, lat float64) (place, error) {
	names, err := f.stationNames(1)
	for _, key := range []string{"platform_code", "station_name", "platform_name", "site_name", "site_code", "station_id"} {
		names = append(names, strings.TrimSpace(f.Attrs.Text(key)))
	}
	names = append(slices.Compact(slices.DeleteFunc(names, func(name string) bool { return name == "" })), "", "")
	// Copernicus ends some codes with the kind of platform.
	return place{names[0], cmp.Or(names[1], strings.TrimSuffix(names[0], "TG")), lon, lat}, err
}

// placesOf returns the stations along a dimension or, if it has no names, the sensors of the file's one gauge.
func (f *seriesFile) placesOf(d netcdf.Dim) ([]place, error) {
	if d.Len > input.MaxColumns {
		return nil, f.Errorf("extract the stations that the run needs", "the dimension %s has %d places, and the limit is %d", input.Quote(d.Name), d.Len, input.MaxColumns)
	}
	names, err := f.stationNames(d.Len)
	if err != nil {
		return nil, err
	}
	lon, lat := f.coordinates(d.Len)
	only, err := f.onlyPlace(lon(0), lat(0))
	places := make([]place, d.Len)
	for k := range places {
		switch {
		case names != nil:
			places[k] = place{name: names[k], lon: lon(k), lat: lat(k)}
		case only.name == "":
			places[k] = place{name: fmt.Sprint(k + 1), lon: lon(k), lat: lat(k)}
		default:
			places[k] = only
			places[k].name += levelMark + fmt.Sprint(k+1)
		}
	}
	return places, err
}

// stationNames returns the names in a variable that holds n of them, or nil.
func (f *seriesFile) stationNames(n int) ([]string, error) {
	if _, err := f.named("station", f.Columns.Station); err != nil {
		return nil, err
	}
	var best *netcdf.Var
	rank := func(v *netcdf.Var) int {
		if i := slices.IndexFunc(slices.Concat([]string{f.Columns.Station, "station name"}, stationHeadings, placeHeadings), func(name string) bool { return input.Fold(name) == input.Fold(v.Name) }); i >= 0 {
			return i
		}
		return map[bool]int{true: 100, false: math.MaxInt}[v.Attrs.Text("cf_role") == "timeseries_id"]
	}
	for i := range f.Vars {
		v := &f.Vars[i]
		count := size(v)
		if v.Type == netcdf.Char && len(v.Dims) > 0 && count <= maxNetCDFValues {
			count /= max(v.Dims[len(v.Dims)-1].Len, 1)
		}
		if (v.Type == netcdf.Char || v.Type == netcdf.String) && count == n && rank(v) < math.MaxInt && (best == nil || rank(v) < rank(best)) {
			best = v
		}
	}
	if best == nil {
		return nil, nil
	}
	names, err := f.ReadStrings(best)
	if len(names) != n {
		return nil, err
	}
	return names, err
}

// coordinates gives the longitude and latitude of each of n places, or NaN. They serve only to check a station's.
func (f *seriesFile) coordinates(n int) (lon, lat func(int) float64) {
	read := func(names ...string) func(int) float64 {
		var values []float64
		for i := range f.Vars {
			v := &f.Vars[i]
			if values == nil && size(v) <= maxNetCDFValues && (slices.Contains(names, strings.ToLower(v.Name)) || v.Attrs.Text("standard_name") == names[0]) && !strings.HasPrefix(v.Attrs.Text("units"), "m") {
				values, _ = f.Read(v) // with no position there is just no check
			}
		}
		return func(i int) float64 {
			if len(values) == 0 || len(values) != n && i > 0 {
				return math.NaN()
			}
			return values[i]
		}
	}
	return read("longitude", "lon"), read("latitude", "lat")
}
