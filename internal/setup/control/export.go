package control

import (
	"cmp"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"swe-da/dg"
	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/casefile"
	"swe-da/internal/setup/adcirc"
	"swe-da/internal/setup/field"
)

// The files that Export writes.
const (
	CaseFile     = "case.toml"
	FrictionFile = "fort.13"
	BedFile      = "fort.14"
)

const exportHeader = `# A calibrated model, written by swe-da. It runs as it is. To go on calibrating,
# add an [assimilation] table.
`

// Export writes the model that params describe into the folder dir: a case, and
// its friction and bed in ADCIRC's formats. The case's paths start from home,
// where the folder will finally be.
func (s *Set) Export(dir, home string, params []float64) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	model := s.Calibrated(params)
	var open []string
	for _, b := range model.Boundaries {
		if b.Kind != dg.Discharge {
			open = append(open, b.Name)
		}
	}
	err := atomicfile.Write(filepath.Join(dir, BedFile), func(w io.Writer) error {
		return adcirc.WriteFort14(w, s.coast.Mesh, model.Depth, open...)
	})
	if err != nil {
		return err
	}
	if c := coefficientOf(model.Friction); c.values != nil {
		err := atomicfile.Write(filepath.Join(dir, FrictionFile), func(w io.Writer) error {
			return adcirc.WriteFort13(w, s.coast.Mesh, field.Attribute{Name: c.attribute, Values: c.values})
		})
		if err != nil {
			return err
		}
	}
	text := s.calibratedCase(home, params).TOML(home)
	return atomicfile.WriteBytes(filepath.Join(dir, CaseFile), append([]byte(exportHeader), text...))
}

// calibratedCase is the case with its estimates in place and nothing left to
// estimate. It keeps its observations and its truth, to be scored against.
func (s *Set) calibratedCase(home string, params []float64) *casefile.Case {
	c := *s.coast.Case
	c.Time.Duration, c.Assimilation = casefile.Duration(s.coast.End()), nil
	c.Title = cmp.Or(c.Title, c.Name()) + " (calibrated)"
	file := func(name string) *casefile.Field {
		return &casefile.Field{File: casefile.Path(filepath.Join(home, name))}
	}
	if s.bed != nil {
		m := *c.Mesh
		m.Depth, m.MinDepth, c.Mesh = file(BedFile), nil, &m
	}
	if s.friction != nil {
		switch f := &c.Physics.Friction; f.Law {
		case "manning":
			f.N = file(FrictionFile)
		case "linear":
			f.Drag = file(FrictionFile)
		default:
			f.Cf = file(FrictionFile)
		}
	}
	if s.tide != nil {
		rewriteTide(&c, s.tide.of(params))
	}
	if s.datum != nil && c.Observations != nil {
		observations := *c.Observations
		observations.Offsets, c.Observations = s.allOffsets(params), &observations
	}
	return &c
}

// rewriteTide gives c boundaries of its own, with the tide changed.
func rewriteTide(c *casefile.Case, change []float64) {
	c.Boundaries = slices.Clone(c.Boundaries)
	for i := range c.Boundaries {
		c.Boundaries[i].Tide = slices.Clone(c.Boundaries[i].Tide)
	}
	for i, t := range writtenTide(c) {
		t.Amplitude, t.Phase = shiftHarmonic(t.Amplitude, t.Phase, change[2*i], change[2*i+1]/degree)
	}
}

// allOffsets adds the estimated offsets to those that the case already takes off.
func (s *Set) allOffsets(params []float64) map[string]float64 {
	offsets := map[string]float64{}
	maps.Copy(offsets, s.coast.Case.Observations.Offsets)
	for i, station := range s.coast.Stations {
		if offset := s.Offset(params, i); offset != 0 {
			offsets[station.Name] += offset
		}
	}
	return offsets
}
