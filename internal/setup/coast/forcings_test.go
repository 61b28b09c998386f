package coast

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"swe-da/internal/format/netcdf"
)

// The gulf has 13 by 9 nodes, a twentieth of a degree apart, from 3° W, 54° N. It is open to the west.
const gulfColumns, gulfRows, gulfNodes = 13, 9, 13 * 9

// lines joins n lines.
func lines(n int, line func(i int) string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(line(i) + "\n")
	}
	return text.String()
}

func gulf(place func(i, j int) string) []edit {
	const squares = (gulfColumns - 1) * (gulfRows - 1)
	text := fmt.Sprintln("gulf\n", 2*squares, gulfNodes) +
		lines(gulfNodes, func(n int) string {
			return fmt.Sprint(n+1, " ", place(n%gulfColumns, n/gulfColumns), " ", 20-n%gulfColumns)
		}) +
		lines(squares, func(k int) string {
			n := 1 + k + k/(gulfColumns-1)
			return fmt.Sprintln(2*k+1, 3, n, n+1, n+gulfColumns+1) + fmt.Sprint(2*k+2, 3, n, n+gulfColumns+1, n+gulfColumns)
		}) +
		fmt.Sprintf("1\n%d\n%[1]d\n", gulfRows) + lines(gulfRows, func(j int) string { return fmt.Sprint(1 + j*gulfColumns) }) + "0\n0\n"
	return []edit{{"fort.14", "", text}, {"stations.csv", "", "name,lon,lat\nPier,-2.93,54.11\nQuay,-2.52,54.33\n"}}
}

var (
	gulfInDegrees = append(gulf(func(i, j int) string { return fmt.Sprintf("%.2f %.2f", float64(i)/20-3, 54+float64(j)/20) }), set("mesh.coordinates=lonlat"))
	gulfOnGrid    = append(gulf(func(i, j int) string { return fmt.Sprint(500000+3200*i, 5983600+5500*j) }), set("mesh.utm_zone=30N"))
)

// gust is a value between 0 and 1 that differs from place to place and from record to record.
func gust(record, place int) float64 { return float64((37*place+11*record*record)%101) / 100 }

// owi returns a pair of files with five records on n by n points, in which an eye moves east.
func owi(name string, n int, west, south, size float64) []edit {
	d := size / float64(n-1)
	file := func(values int, value func(k, i int) float64) string {
		return "Oceanweather WIN/PRE Format\n" + lines(5, func(k int) string {
			return fmt.Sprintf("iLat=%4diLong=%4[1]dDX=%.4fDY=%.4[2]fSWLat=%8.4fSWLon=%8.4fDT=202403%02d%02d00\n", n, d, south, west, 1+k/4, 6*k%24) +
				strings.TrimSpace(lines(values, func(i int) string { return fmt.Sprintf("%.2f", value(k, i)) }))
		})
	}
	return []edit{
		{name + ".pre", "", file(n*n, func(k, i int) float64 { return 960 + math.Hypot(float64(i%n-1-k), float64(i/n-2)) })},
		{name + ".win", "", file(2*n*n, func(k, i int) float64 { return 20 + 20*gust(k, i) })},
	}
}

// windGrid returns a NetCDF file of 9 by 8 points round the gulf.
func windGrid(t *testing.T) string {
	t.Helper()
	dims := []netcdf.Dim{{Name: "time", Unlimited: true}, {Name: "lat", Len: 8}, {Name: "lon", Len: 9}}
	variable := func(name, units string, dims ...netcdf.Dim) netcdf.Var {
		return netcdf.Var{Name: name, Type: netcdf.Double, Dims: dims, Attrs: netcdf.Attrs{netcdf.Text("units", units)}}
	}
	values := func(n int, value func(i int) float64) (all []float64) {
		for i := range n {
			all = append(all, value(i))
		}
		return all
	}
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(t.TempDir(), "w.nc")
	w, err := netcdf.Create(path, netcdf.Header{Dims: dims, Vars: []netcdf.Var{
		variable("lon", "degrees_east", dims[2]), variable("lat", "degrees_north", dims[1]), variable("time", "hours since 2024-03-01", dims[0]),
		variable("u10", "m/s", dims...), variable("v10", "m/s", dims...), variable("msl", "hPa", dims...),
	}})
	check(err)
	check(w.Put("lon", values(9, func(i int) float64 { return float64(i)/8 - 3.125 })))
	check(w.Put("lat", values(8, func(i int) float64 { return 53.875 + float64(i)/8 })))
	for k := range 3 {
		field := func(low float64) []float64 { return values(72, func(i int) float64 { return low + 10*gust(k, i) }) }
		check(w.Append([]float64{12 * float64(k)}, field(5), field(-9), field(990)))
	}
	check(w.Close())
	text, err := os.ReadFile(path)
	check(err)
	return string(text)
}

// forcings has a case for each kind of weather, drag and potential.
func forcings(t *testing.T) map[string][]edit {
	records := func(n int, format string, low, size float64) edit {
		return edit{"fort.22", "", lines(3*n, func(i int) string {
			g := gust(i/n, i%n)
			return fmt.Sprintf(format, 1+i%n, size*g, size*(g*g-1), low*(1+g/100))
		})}
	}
	atNodes := func(line func(n int) string) string {
		return lines(gulfNodes, func(n int) string { return fmt.Sprint(n+1, " ", line(n)) })
	}
	track := edit{"track.dat", "", "AL, 09, 2024030100, , BEST, 0, 535N, 35W, 80, 960, HU, 34, NEQ, 90, 90, 90, 90, 1010, 200, 20,\n" +
		"AL, 09, 2024030200, , BEST, 0, 548N, 20W, 90, 950, HU, 34, NEQ, 90, 90, 90, 90, 1010, 200, 25,\n"}
	roughness := edit{"fort.13", "", fmt.Sprintf("gulf\n%d\n1\n%s\nm\n12\n12*0\n%[2]s\n%[1]d\n", gulfNodes, "surface_directional_effective_roughness_length") +
		atNodes(func(n int) string {
			return strings.ReplaceAll(lines(12, func(k int) string { return fmt.Sprint(gust(k, n)) }), "\n", " ")
		})}
	loading := edit{"fort.24", "", "M2 SAL\n1.4e-4\n1\nM2\n" + atNodes(func(n int) string { return fmt.Sprint(gust(0, n)/50, 3*n) })}
	const grid = "rows=3,columns=3,north=54.5,west=-3.1,dx=0.4,dy=0.3"
	return map[string][]edit{
		"steady": with(gulfInDegrees, set("weather={wind=[9,-4],ramp='3h'}")),
		"series": with(gulfOnGrid, edit{"wind.csv", "", "time_s,speed (m/s),direction\n0,10,200\n86400,20,290\n"}, set("weather.file=wind.csv")),
		"NetCDF": with(gulfOnGrid, edit{"w.nc", "", windGrid(t)}, set("weather={file='w.nc',inverted_barometer=true,wind_factor=1.1}")),
		"OWI": slices.Concat(gulfOnGrid, owi("outer", 7, -3.2, 53.8, 1.2), owi("nest", 12, -2.9, 54.1, 0.22),
			sets("weather={file='outer.win',nests=['nest.win'],drag='powell',inverted_barometer=true}")),
		"OWI with a hole": slices.Concat(gulfInDegrees, owi("outer", 12, -2.8, 53.9, 0.55), sets("weather={file='outer.win',outside='calm'}")),
		"NWS 2":           with(gulfInDegrees, records(gulfNodes, "%d %g %g %g", 10, 0.001), set("weather={file='fort.22',interval='12h',fort22={nws=2}}")),
		"NWS 5": with(gulfInDegrees, records(gulfNodes, "%d %g %g %g", 10, 20),
			set("weather={file='fort.22',interval='12h',fort22={nws=5},inverted_barometer=true}")),
		"NWS 6": with(gulfInDegrees, records(9, "%[2]g %g %g", 99000, 20), set("weather={file='fort.22',interval='12h',fort22={nws=6,"+grid+"}}")),
		"track": with(gulfOnGrid, track, roughness,
			set("weather={track='track.dat',drag='powell',roughness='fort.13',canopy={west=1,east=0.2},inverted_barometer=true}")),
		"NWS 8":     with(gulfInDegrees, track, set("physics.coriolis=latitude"), set("weather={track='track.dat',nws8={exact_b=true},inverted_barometer=true}")),
		"potential": with(gulfInDegrees, loading, set("physics.tidal_potential=true"), set("physics.potential.loading=fort.24")),
	}
}
