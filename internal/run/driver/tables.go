package driver

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"time"

	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/gaugefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
	"swe-da/stations"
)

func (j *job) writeObservations() error {
	if j.journal.Dir == "" || len(j.Series) == 0 {
		return nil
	}
	plain := make([]stations.Series, len(j.Series))
	for i, o := range j.Series {
		plain[i] = o.Series.Series
	}
	return atomicfile.Write(filepath.Join(j.journal.Dir, "observations.csv"), func(w io.Writer) error { return gaugefile.Write(w, plain) })
}

// writeTables writes the files that a run makes once it has ended, however it ended.
func (r *run) writeTables(out *results.Run) error {
	if r.dir == "" {
		return nil
	}
	return r.Group.Agree(errors.Join(
		r.writeIf(true, "stations.csv", r.writeStations),
		r.writeIf(len(r.Bands) > 0, "bands.csv", func(w io.Writer) error { return r.writeBands(w, out) }),
		r.recorder.write(out),
	))
}

// writeIf writes one of the run's files from the first rank, if it is wanted.
func (r *run) writeIf(wanted bool, name string, write func(io.Writer) error) error {
	if !wanted || !r.Group.Leads() {
		return nil
	}
	return atomicfile.Write(filepath.Join(r.dir, name), write)
}

func appendTime(dst []byte, t float64) []byte { return strconv.AppendFloat(dst, t, 'f', -1, 64) }

func (r *run) writeStations(w io.Writer) error {
	start := r.Start
	line := []byte("time_s,station," + r.recorder.columns())
	if !start.IsZero() {
		line = append(line, ",time"...)
	}
	_, err := w.Write(append(line, '\n'))
	names := make([]string, len(r.Stations))
	for i, station := range r.Stations {
		names[i] = "," + input.Cell(station.Name)
	}
	for i := 0; i < r.outputs() && err == nil; i++ {
		t, end := r.TimeOf(i*r.Every), "\n"
		if !start.IsZero() {
			end = "," + start.UTC().Add(time.Duration(math.Round(t*1e3))*time.Millisecond).Format(time.RFC3339Nano) + end
		}
		line = line[:0]
		for station, name := range names {
			line = append(appendTime(line, t), name...)
			for _, value := range r.recorder.row(i, station) {
				line = strconv.AppendFloat(append(line, ','), value, 'g', -1, 64)
			}
			line = append(line, end...)
		}
		_, err = w.Write(line)
	}
	return err
}

// writeBands writes what each gauge should read at each output time.
func (r *run) writeBands(w io.Writer, result *results.Run) error {
	_, err := io.WriteString(w, "time_s,station,value,deviation,total\n")
	for k, t := range result.Times {
		for i, series := range result.Series {
			if err == nil && k < len(series.Values) && !math.IsNaN(series.Deviation[k]) {
				_, err = fmt.Fprintf(w, "%s,%s,%.8g,%.4g,%.4g\n", appendTime(nil, t), input.Cell(r.Stations[i].Name), series.Values[k], series.Deviation[k], series.Total[k])
			}
		}
	}
	return err
}
