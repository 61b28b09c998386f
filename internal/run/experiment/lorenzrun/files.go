package lorenzrun

import (
	"bufio"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/results"
	"swe-da/internal/present/report"
)

// write puts the observations, each run's series and the figures in dir.
func (e *experiment) write(dir string) error {
	if len(e.observations) > 0 {
		if err := atomicfile.Write(filepath.Join(dir, "observations.csv"), e.writeObservations); err != nil {
			return err
		}
	}
	for _, run := range e.results.Runs {
		if err := os.MkdirAll(filepath.Join(dir, run.Name), 0o777); err != nil {
			return err
		}
		err := atomicfile.Write(filepath.Join(dir, run.Name, "stations.csv"), func(w io.Writer) error { return e.writeSeries(w, run) })
		if err != nil {
			return err
		}
	}
	for _, p := range report.LorenzPlots(e.results) {
		if err := atomicfile.WriteBytes(filepath.Join(dir, p.Name+".svg"), p.Plot.SVG()); err != nil {
			return err
		}
	}
	return nil
}

// A stateWriter writes lines of time_s,station,state.
type stateWriter struct {
	*bufio.Writer
	time []byte
}

func newStateWriter(w io.Writer) *stateWriter {
	s := &stateWriter{Writer: bufio.NewWriter(w)}
	_, _ = s.WriteString("time_s,station," + quantity + "\n") // an error surfaces at Flush
	return s
}

func (s *stateWriter) at(t float64) { s.time = strconv.AppendFloat(s.time[:0], t, 'g', -1, 64) }

func (s *stateWriter) line(station string, value float64) {
	line := append(append(s.AvailableBuffer(), s.time...), ',')
	line = append(append(line, station...), ',')
	_, _ = s.Write(append(strconv.AppendFloat(line, value, 'g', -1, 64), '\n')) // an error surfaces at Flush
}

func (e *experiment) writeObservations(w io.Writer) error {
	out := newStateWriter(w)
	for i, o := range e.observations {
		if i == 0 || o.Step != e.observations[i-1].Step {
			out.at(timeOf(e.c, o.Step))
		}
		out.line(e.stations[o.Probe].Name, o.Value)
	}
	return out.Flush()
}

func (e *experiment) writeSeries(w io.Writer, run *results.Run) error {
	out := newStateWriter(w)
	for i, t := range run.Times {
		out.at(t)
		for component, series := range run.Series {
			out.line(e.stations[component].Name, series.Values[i])
		}
	}
	return out.Flush()
}
