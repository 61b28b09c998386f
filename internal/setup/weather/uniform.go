package weather

import (
	"swe-da/dg"
	"swe-da/internal/format/input"
	"swe-da/internal/format/windfile"
	"swe-da/internal/format/xlsx"
)

// uniform is a wind that is the same everywhere, and linear between its times.
// A uniform pressure moves no water, so it has none of its own.
type uniform struct {
	times []float64
	air   []dg.Air
}

func (u uniform) Fill(dst []dg.Air, _ int, t float64) {
	i, j, w := bracket(u.times, t)
	Constant(blend(u.air[i], u.air[j], w)).At(dst, t)
}

// ReadUniform reads a table of times and winds, which may be in a workbook.
func ReadUniform(path string, o Options) (Source, []*input.Error, error) {
	text, aboutSheets, err := xlsx.ReadText(path, input.MaxTable)
	if err != nil {
		return nil, nil, err
	}
	w, warnings, err := parseUniform(path, text, o)
	return w, append(aboutSheets, warnings...), err
}

func parseUniform(path, text string, o Options) (Source, []*input.Error, error) {
	series, warnings, err := windfile.Parse(path, text, windfile.Options{Clock: o.Clock, Duration: o.Duration, Units: o.Units, Columns: o.Columns, Fastest: fastestWind})
	if err != nil {
		return nil, nil, err
	}
	u := uniform{series.Times, make([]dg.Air, len(series.Times))}
	for i, wind := range series.Winds {
		u.air[i] = dg.Air{WindX: wind[0], WindY: wind[1], Pressure: ambient}
	}
	if series.OnGlobe {
		return o.onMap(u), warnings, nil
	}
	return u, warnings, nil
}
