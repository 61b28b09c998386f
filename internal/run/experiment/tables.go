package experiment

import (
	"io"
	"math"
	"path/filepath"
	"strconv"
	"time"

	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/adcirc"
)

// calibratedDir is the folder, within a method's, of the model that it calibrated.
const calibratedDir = "calibrated"

// writeTables writes the files that a run makes once it has ended, however it ended.
func (r *run) writeTables(result *results.Run) error {
	if r.dir == "" {
		return nil
	}
	dir := filepath.Join(r.dir, r.name)
	err := atomicfile.Write(filepath.Join(dir, "stations.csv"), r.writeStations)
	if err == nil {
		err = r.writeUncertainty(dir, result)
	}
	if err == nil && r.c.Output.ADCIRC && len(r.coast.Stations) > 0 {
		err = atomicfile.Write(filepath.Join(dir, "fort.61"), r.writeFort61)
	}
	if err == nil && len(result.Harmonics) > 0 {
		err = atomicfile.Write(filepath.Join(dir, "harmonics.csv"), func(w io.Writer) error { return writeHarmonics(w, result.Harmonics) })
	}
	if err == nil && r.calibrates() && r.err == nil {
		err = r.controls.Export(filepath.Join(dir, calibratedDir), filepath.Join(r.options.Out, r.name, calibratedDir), r.Carry.Params)
	}
	return err
}

// outputs is the number of output times that the run has reached.
func (r *run) outputs() int { return (r.Noted + r.every - 1) / r.every }

// row returns the outputQuantities of a station at the i-th output time.
func (r *run) row(i, station int) []float64 {
	const n = len(outputQuantities)
	return r.Rows[(i*len(r.coast.Stations)+station)*n:][:n]
}

// appendTime spells a time in seconds, without the rounding error of step × count.
func appendTime(dst []byte, t float64) []byte {
	return strconv.AppendFloat(dst, math.Round(t*1e9)/1e9, 'f', -1, 64)
}

func (r *run) writeStations(w io.Writer) error {
	start := r.c.Time.Start
	line := []byte("time_s,station,level,depth,u,v")
	if !start.IsZero() {
		line = append(line, ",time"...)
	}
	_, err := w.Write(append(line, '\n'))
	names := make([]string, len(r.coast.Stations))
	for i, station := range r.coast.Stations {
		names[i] = "," + input.Cell(station.Name)
	}
	for i := 0; i < r.outputs() && err == nil; i++ {
		t, end := r.timeOf(i*r.every), "\n"
		if !start.IsZero() {
			end = "," + start.UTC().Add(time.Duration(math.Round(t*1e3))*time.Millisecond).Format(time.RFC3339Nano) + end
		}
		line = line[:0]
		for station, name := range names {
			line = append(appendTime(line, t), name...)
			for _, value := range r.row(i, station) {
				line = strconv.AppendFloat(append(line, ','), value, 'g', -1, 64)
			}
			line = append(line, end...)
		}
		_, err = w.Write(line)
	}
	return err
}

func (r *run) writeFort61(w io.Writer) error {
	layout := adcirc.Levels{Title: r.title(), Stations: len(r.coast.Stations), Step: r.dt, Every: r.timeOf(r.every)}
	err := layout.WriteHeader(w, max(r.outputs()-1, 0))
	levels := make([]float64, layout.Stations)
	for i := 1; i < r.outputs() && err == nil; i++ {
		for station := range levels {
			row := r.row(i, station)
			if levels[station] = row[0]; row[1] <= 0 {
				levels[station] = math.NaN()
			}
		}
		err = layout.WriteRecord(w, r.timeOf(i*r.every), levels)
	}
	return err
}
