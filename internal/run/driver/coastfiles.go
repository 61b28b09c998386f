package driver

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"path/filepath"

	"swe-da/internal/format/results"
	"swe-da/internal/setup/adcirc"
)

// calibratedDir is the folder, within a method's, of the model that it calibrated.
const calibratedDir = "calibrated"

func (c *coastRecorder) write(out *results.Run) error {
	r := c.r
	err := r.Group.Agree(errors.Join(
		r.writeIf(len(out.Fields) > 0, "estimates.csv", func(w io.Writer) error { return c.writeEstimates(w, out.Fields) }),
		r.writeIf(c.Output.ADCIRC && len(c.Stations) > 0, "fort.61", c.writeFort61),
		r.writeIf(len(out.Constants) > 0, "constants.csv", func(w io.Writer) error { return writeConstants(w, out.Constants) }),
		r.writeIf(len(out.Harmonics) > 0, "harmonics.csv", func(w io.Writer) error { return writeHarmonics(w, out.Harmonics) }),
	))
	if err == nil && c.calibrates() && r.err == nil {
		warnings, err := c.Controls.With(r.Memory).Export(filepath.Join(r.dir, calibratedDir), filepath.Join(r.options.Out, r.name, calibratedDir), r.Carry.Params)
		for _, w := range warnings {
			w.File = path.Join(r.name, calibratedDir, w.File)
		}
		r.warn(warnings...)
		return err
	}
	return err
}

// writeEstimates writes a row for each node, numbered and placed as in the mesh's file.
func (c *coastRecorder) writeEstimates(w io.Writer, fields []results.Field) error {
	m, line := c.Mesh, []byte("node,x,y")
	if m.LonLat {
		line = []byte("node,lon,lat")
	}
	for _, f := range fields {
		line = fmt.Appendf(line, ",%[1]s_prior,%[1]s,%[1]s_deviation", f.Control)
	}
	_, err := w.Write(append(line, '\n'))
	for node := 0; node < len(m.Nodes) && err == nil; node++ {
		line = fmt.Appendf(line[:0], "%d,%.12g,%.12g", m.IDs[node], m.Coordinates[node].X, m.Coordinates[node].Y)
		for _, f := range fields {
			line = fmt.Appendf(line, ",%.8g,%.8g,%.4g", f.Prior[node], f.Value[node], f.Deviation[node])
		}
		_, err = w.Write(append(line, '\n'))
	}
	return err
}

func (c *coastRecorder) writeFort61(w io.Writer) error {
	r := c.r
	layout := adcirc.Levels{Title: r.Case.Title, Stations: len(r.Stations), Step: r.Step, Every: r.TimeOf(r.Every)}
	err := layout.WriteHeader(w, max(r.outputs()-1, 0))
	levels := make([]float64, layout.Stations)
	for i := 1; i < r.outputs() && err == nil; i++ {
		for station := range levels {
			row := c.row(i, station)
			if levels[station] = row[0]; row[1] <= 0 {
				levels[station] = math.NaN()
			}
		}
		err = layout.WriteRecord(w, r.TimeOf(i*r.Every), levels)
	}
	return err
}
