package weather

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"swe-da/dg"
	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
)

// gridFields lists, for u, v and the pressure, the standard names and then the usual names, of which the last counts least.
var gridFields = [3]struct {
	standard, names []string
	in              func(*dg.Air) *float64
}{
	{[]string{"eastward_wind", "x_wind"},
		[]string{"u10", "10u", "u10m", "uwnd", "uwind", "ugrd10maboveground", "windu", "windx", "uas", "ugrd10m", "ucomponentofwindheightaboveground", "u"},
		func(a *dg.Air) *float64 { return &a.WindX }},
	{[]string{"northward_wind", "y_wind"},
		[]string{"v10", "10v", "v10m", "vwnd", "vwind", "vgrd10maboveground", "windv", "windy", "vas", "vgrd10m", "vcomponentofwindheightaboveground", "v"},
		func(a *dg.Air) *float64 { return &a.WindY }},
	{[]string{"air_pressure_at_mean_sea_level", "air_pressure_at_sea_level", "air_pressure"},
		[]string{"msl", "mslp", "slp", "prmsl", "prmslmeansealevel", "psl", "pair", "airpressure", "pressure", "prmslmsl", "pressurereducedtomslmsl", "p"},
		func(a *dg.Air) *float64 { return &a.Pressure }},
}

// gridVar is a variable and, if it has several heights, the one that is read.
type gridVar struct {
	*netcdf.Var
	heightDim string
	height    int
}

// fields finds the three variables, of which some may be missing, and one that is not.
func (f *gridFile) fields() (vars [3]gridVar, first gridVar, err error) {
	var present []string
	for _, v := range f.Vars {
		present = append(present, v.Name)
	}
	for i := range vars {
		if candidates := f.candidates(i); i < 2 {
			vars[i], err = f.atTenMetres(candidates)
		} else if candidates != nil {
			vars[i].Var = candidates[0]
		}
		if err != nil {
			return vars, first, err
		}
		if first.Var == nil {
			first = vars[i]
		} else if vars[i].Var != nil && !slices.Equal(vars[i].wideDims(), first.wideDims()) {
			return vars, first, f.Errorf("put the wind and the pressure on one grid", "%s and %s have different dimensions", input.Quote(first.Name), input.Quote(vars[i].Name))
		}
	}
	const fix = "call the wind u10 and v10 and the sea-level pressure msl, each over time, latitude and longitude"
	switch {
	case first.Var == nil:
		return vars, first, f.Errorf(fix, "there is no wind or pressure among %s", input.List(present))
	case (vars[0].Var == nil) != (vars[1].Var == nil):
		return vars, first, f.Errorf(fix, "there is only one component of the wind among %s", input.List(present))
	case vars[0].Var == nil:
		f.warn("only the pressure acts", "there is no wind (u10, v10) among %s", input.List(present))
	case vars[2].Var == nil:
		f.warn("only the wind acts", "there is no sea-level pressure (msl) among %s", input.List(present))
	}
	return vars, first, nil
}

// candidates lists the variables that may be field i, the likeliest first.
func (f *gridFile) candidates(i int) (list []*netcdf.Var) {
	const most = 100
	field := gridFields[i]
	last := len(field.names) - 1
	for _, name := range slices.Concat(field.names[:last], field.standard, field.names[last:]) {
		for k := range f.Vars {
			v := &f.Vars[k]
			standard := v.Attrs.Text("standard_name")
			// A bare u in an ocean model's file is a current.
			other := strings.Contains(standard, "sea_water") || strings.Contains(standard, "stress")
			if len(v.Dims) >= 3 && (input.Fold(v.Name) == name && !other || standard == name) && len(list) < most && !slices.Contains(list, v) {
				list = append(list, v)
			}
		}
	}
	return list
}

// wideDims leaves out the dimensions that do not change the layout: heights, and those of one value.
func (v gridVar) wideDims() []netcdf.Dim {
	return slices.DeleteFunc(slices.Clone(v.Dims), func(d netcdf.Dim) bool { return d.Len == 1 || d.Name == v.heightDim })
}

// atTenMetres picks the wind that is at 10 m or, failing that, one that states no height.
func (f *gridFile) atTenMetres(candidates []*netcdf.Var) (gridVar, error) {
	var unstated, elsewhere []string
	for _, v := range candidates {
		heights, dim, stated, err := f.heights(v)
		if err != nil {
			return gridVar{}, err
		}
		if k := slices.IndexFunc(heights, func(h float64) bool { return math.Abs(h-10) <= 0.5 }); k >= 0 {
			return gridVar{v, dim, k}, nil
		}
		if stated == "" {
			unstated = append(unstated, v.Name)
		} else {
			elsewhere = append(elsewhere, input.Quote(v.Name)+" is at "+stated)
		}
	}
	switch {
	case len(unstated) > 1:
		f.warn("keep only the wind at 10 m in the file", "%s may each be the wind, and the first is used", input.List(unstated))
		fallthrough
	case len(unstated) == 1:
		return gridVar{Var: f.Var(unstated[0])}, nil
	case elsewhere != nil:
		return gridVar{}, f.Errorf("give the wind at 10 m, which the drag law needs", "there is no wind at 10 m: %s", strings.Join(elsewhere, ", and "))
	}
	return gridVar{}, nil
}

var (
	heightInWords = regexp.MustCompile(`(?i)(?:^|[^\d.])(\d+(?:\.\d+)?)[ _-]?(?:m|metres?|meters?)(?:$|[ _,.)]([^s]|$))`)
	heightInName  = regexp.MustCompile(`(?i)^(?:[uv]a?|[uv]grd|[uv]_?wind|[xy]_wind)_?(\d{2,3})m?$`)
)

// heights returns those of v in metres, the dimension that they lie along if there
// is one, and words for them: "" if the file gives none. Levels of pressure have only words.
func (f *gridFile) heights(v *netcdf.Var) (metres []float64, dim, stated string, err error) {
	coordinates := slices.DeleteFunc(f.Listed(v, "coordinates"), func(c *netcdf.Var) bool { return len(c.Dims) > 0 })
	for _, d := range v.Dims {
		if c := f.Coordinate(d); c != nil {
			coordinates = append(coordinates, c)
		}
	}
	for _, c := range coordinates {
		unit := c.Attrs.Text("units")
		factor, notLength := input.Unit(unit, input.Length)
		_, notPressure := input.Unit(unit, input.Pressure)
		if c.Axis().Direction != 0 || notLength != nil && notPressure != nil || c.Type == netcdf.String {
			continue
		}
		if metres, err = f.Read(c); err != nil || len(metres) == 0 {
			return nil, "", "", err
		}
		if notLength == nil && slices.Equal(metres, []float64{0}) { // products for the sea's surface have such an axis
			continue
		}
		var words []string
		for i, x := range metres {
			words, metres[i] = append(words, strconv.FormatFloat(x, 'g', 6, 64)), x*factor
		}
		if len(c.Dims) == 1 {
			dim = c.Dims[0].Name
		}
		return metres, dim, strings.Join(words[:min(len(words), 8)], ", ") + " " + unit, nil
	}
	for _, m := range [][]string{heightInName.FindStringSubmatch(v.Name), heightInWords.FindStringSubmatch(v.Attrs.Text("height")),
		heightInWords.FindStringSubmatch(v.Attrs.Text("level")), heightInWords.FindStringSubmatch(v.Attrs.Text("long_name"))} {
		if m != nil {
			height, _ := strconv.ParseFloat(m[1], 64) // the pattern allows only numbers
			return []float64{height}, "", m[1] + " m", nil
		}
	}
	return nil, "", "", nil
}

// towardsEast reports whether a wind says that it is the component to true east.
func (v gridVar) towardsEast() bool {
	if v.Var == nil {
		return false
	}
	standard := v.Attrs.Text("standard_name")
	return standard == "eastward_wind" || standard != "x_wind" && strings.Contains(strings.ToLower(v.Attrs.Text("long_name")), "eastward")
}
