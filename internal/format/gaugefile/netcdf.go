package gaugefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
	"swe-da/stations"
)

// maxNetCDFValues bounds one variable, which is read whole.
const maxNetCDFValues = 1 << 25

// seriesFile is a NetCDF file of time series in the CF conventions, such as Copernicus's in-situ files.
type seriesFile struct {
	*netcdf.File
	*source
	time  *netcdf.Var
	times []time.Time
}

func readNetCDF(s *source) ([]*record, error) {
	file, err := netcdf.Open(s.file)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	f := &seriesFile{File: file, source: s}
	variables, quantities, err := f.findVariables()
	if err != nil {
		return nil, err
	}
	var records []*record
	for k, v := range variables {
		if err := f.readTimes(v); err != nil {
			return nil, err
		}
		found, err := f.readVariable(v, quantities[k])
		if err != nil {
			return nil, err
		}
		records = append(records, found...)
	}
	return records, nil
}

func (f *seriesFile) names() []string {
	var names []string
	for _, v := range f.Vars {
		names = append(names, v.Name)
	}
	return names
}

// named returns the variable that the case names with columns.key, or nil if name is "".
func (f *seriesFile) named(key, name string) (*netcdf.Var, error) {
	if v := f.Var(name); v != nil || name == "" {
		return v, nil
	}
	return nil, f.Errorf(input.Suggest(name, f.names()), "%s is %s, and the file has no such variable", f.Key("columns."+key), input.Quote(name))
}

// findVariables returns those that the case names, or else the first of each quantity.
func (f *seriesFile) findVariables() (variables []*netcdf.Var, quantities []stations.Quantity, err error) {
	for k, name := range []string{f.Columns.Value, f.Columns.U, f.Columns.V} {
		v, err := f.named([]string{"value", "u", "v"}[k], name)
		if err != nil {
			return nil, nil, err
		}
		if v != nil {
			variables, quantities = append(variables, v), append(quantities, []stations.Quantity{f.Quantity, stations.U, stations.V}[k])
		}
	}
	chosen := len(variables) > 0
	for i := range f.Vars {
		v := &f.Vars[i]
		standard := v.Attrs.Text("standard_name")
		q, known := quantityOf(standard)
		if byName, ok := quantityOf(v.Name); ok && !known && !notMeasured.MatchString(standard) && (byName == stations.Level || byName == Discharge || standard == "" && !strings.Contains(strings.ToLower(v.Attrs.Text("long_name")), "wind")) {
			q, known = byName, true
		}
		// A bare depth or height is that of the sensor or of the bed.
		isCoordinate := v.Attrs.Text("axis") != "" || v.Attrs.Text("positive") != "" && standard == "" || slices.Contains([]string{"depth", "height", "altitude"}, standard) || q == stations.Depth && f.Quantity != q
		if chosen || !known || isCoordinate || (q == Discharge) != (f.Quantity == Discharge) || f.timeOf(v) == nil {
			continue
		}
		if k := slices.Index(quantities, q); k >= 0 {
			f.warn(f.Errorf("to read it, name it in "+f.Key("columns.value"), "%s is read, and not %s", input.Quote(variables[k].Name), input.Quote(v.Name)))
			continue
		}
		variables, quantities = append(variables, v), append(quantities, q)
	}
	if len(variables) == 0 {
		return nil, nil, f.Errorf("name one in "+f.Key("columns.value"), "no variable is known as a series of the %s among %s", f.Quantity, input.List(f.names()))
	}
	return variables, quantities, nil
}

func dimensionIndex(v *netcdf.Var, name string) int {
	return slices.IndexFunc(v.Dims, func(d netcdf.Dim) bool { return d.Name == name })
}

// timeOf returns the variable of dates along one of v's dimensions, or nil.
func (f *seriesFile) timeOf(v *netcdf.Var) *netcdf.Var {
	var found *netcdf.Var
	for i := range f.Vars {
		c := &f.Vars[i]
		if len(c.Dims) == 0 || dimensionIndex(v, c.Dims[len(c.Dims)-1].Name) < 0 || size(c) != c.Dims[len(c.Dims)-1].Len {
			continue
		}
		if c.Name == f.Columns.Time {
			return c
		}
		if strings.Contains(strings.ToLower(c.Attrs.Text("units")), " since ") && (found == nil || strings.EqualFold(c.Name, "time")) {
			found = c
		}
	}
	return found
}

// size is the number of values in v, or more than the limit.
func size(v *netcdf.Var) int {
	n := 1
	for _, d := range v.Dims {
		n = min(n*min(d.Len, maxNetCDFValues+1), maxNetCDFValues+1)
	}
	return n
}

func (f *seriesFile) readTimes(v *netcdf.Var) (err error) {
	if _, err := f.named("time", f.Columns.Time); err != nil {
		return err
	}
	if size(v) > maxNetCDFValues {
		return f.Errorf("cut the file to what the run needs", "%s has more than %d values", input.Quote(v.Name), maxNetCDFValues)
	}
	if size(v) == 0 {
		return f.noRows()
	}
	if f.time = f.timeOf(v); f.time == nil {
		return f.Errorf(`give it a dimension whose variable has units such as "hours since 2024-01-31"`, "%s has no times", input.Quote(v.Name))
	}
	if f.times, err = f.ReadTimes(f.time); err != nil {
		return err
	}
	if f.Zone != nil && f.Zone != time.UTC {
		f.warn(f.Errorf("the file's zone is used; remove "+f.Key("timezone"), "the file says %s, but %s is %q", input.Quote(f.time.Attrs.Text("units")), f.Key("timezone"), f.Zone.String()))
	}
	return f.NeedStart(f.file, 0, f.times[0])
}

// readVariable returns a record for each station, or for each depth that has values.
func (f *seriesFile) readVariable(v *netcdf.Var, q stations.Quantity) ([]*record, error) {
	along := f.time.Dims[len(f.time.Dims)-1]
	at := dimensionIndex(v, along.Name)
	across, stride := -1, 1 // the other dimension that counts, and the step from one time to the next
	for i, d := range v.Dims {
		if i == at || d.Len == 1 {
			continue
		}
		if across >= 0 {
			return nil, f.Errorf("extract the series of one place", "%s is a grid, and not a series at stations", input.Quote(v.Name))
		}
		if across = i; i > at {
			stride = d.Len
		}
	}
	values, err := f.Read(v)
	if err != nil {
		return nil, err
	}
	verdict, err := f.verdicts(v)
	if err != nil {
		return nil, err
	}
	timeVerdict, err := f.verdicts(f.time)
	if err != nil {
		return nil, err
	}
	places, placeOf, err := f.places(v, across, along)
	if err != nil {
		return nil, err
	}
	records := make([]*record, len(places))
	for i, value := range values {
		n := i / stride % along.Len
		k := placeOf(i%stride+i/stride/along.Len, n)
		if k < 0 || k >= len(places) || f.times[n].IsZero() {
			continue
		}
		if records[k] == nil {
			records[k] = f.newRecord(v, q, places[k])
		}
		records[k].timeline.Add(0, f.Since(f.times[n]))
		records[k].add(value, max(verdict(i), min(timeVerdict(n), input.Doubtful)))
	}
	return f.withValues(records), nil
}

// withValues leaves out the depths at which nothing was measured. If one is left, it has the gauge's name.
func (f *seriesFile) withValues(records []*record) []*record {
	records = slices.DeleteFunc(records, func(r *record) bool { return r == nil })
	kept := slices.DeleteFunc(slices.Clone(records), func(r *record) bool {
		return !slices.ContainsFunc(r.values, func(v float64) bool { return !math.IsNaN(v) })
	})
	if len(kept) == 0 {
		kept = records[:min(len(records), 1)]
	}
	if len(kept) == 1 {
		kept[0].Station, _, _ = strings.Cut(kept[0].Station, levelMark)
	}
	return kept
}

func (f *seriesFile) newRecord(v *netcdf.Var, q stations.Quantity, at place) *record {
	units := v.Attrs.Text("units")
	r := newRecord("NetCDF", at.name, q, input.StateUnit(units, 0, dimension(q)))
	r.timeline, r.ID, r.named = &timeline{}, at.id, f.Columns.Value != ""
	r.stated.Text, r.stated.Below = fmt.Sprintf("%s:units = %s", v.Name, units), r.stated.Below || strings.EqualFold(v.Attrs.Text("positive"), "down")
	r.Datum = strings.TrimSpace(cmp.Or(v.Attrs.Text("sea_level_datum"), v.Attrs.Text("vertical_datum"), v.Attrs.Text("datum")))
	r.placeAt(at.lon, at.lat)
	return r
}
