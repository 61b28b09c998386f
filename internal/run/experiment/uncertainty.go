package experiment

import (
	"fmt"
	"io"
	"math"
	"path/filepath"

	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
)

// writeUncertainty writes a run's estimated fields and its bands, each with its
// standard deviation, if it has any.
func (r *run) writeUncertainty(dir string, result *results.Run) error {
	if len(result.Fields) > 0 {
		err := atomicfile.Write(filepath.Join(dir, "estimates.csv"), func(w io.Writer) error { return r.writeEstimates(w, result.Fields) })
		if err != nil {
			return err
		}
	}
	if len(result.Series) == 0 || result.Series[0].Deviation == nil {
		return nil
	}
	return atomicfile.Write(filepath.Join(dir, "bands.csv"), func(w io.Writer) error { return r.writeBands(w, result) })
}

// writeEstimates writes a row for each node, numbered and placed as in the mesh's file.
func (r *run) writeEstimates(w io.Writer, fields []results.Field) error {
	m, line := r.coast.Mesh, []byte("node,x,y")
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

// writeBands writes what each gauge should read at each output time.
func (r *run) writeBands(w io.Writer, result *results.Run) error {
	_, err := io.WriteString(w, "time_s,station,value,deviation\n")
	for k, t := range result.Times {
		for i, series := range result.Series {
			if err == nil && k < len(series.Values) && !math.IsNaN(series.Deviation[k]) {
				_, err = fmt.Fprintf(w, "%s,%s,%.8g,%.4g\n", appendTime(nil, t), input.Cell(r.coast.Stations[i].Name), series.Values[k], series.Deviation[k])
			}
		}
	}
	return err
}
