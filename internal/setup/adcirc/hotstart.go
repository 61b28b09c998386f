package adcirc

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"time"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
)

// A case cannot take ADCIRC's state. So a hot-started run begins at its cold
// start, from which fort.15 counts all times, and spins up until the hot start.

// hotStart is the time at which ADCIRC took the run up, in seconds after the cold start.
type hotStart struct {
	at     float64
	source string // how it is known; empty where it is not
}

func (im *importer) isHot() bool { return im.setting("IHOT").code() != 0 }

// startTime is ADCIRC's own time at the cold start.
func (im *importer) startTime() float64 { return im.setting("STATIM").value() * day }

func after(date time.Time, seconds float64) time.Time {
	return time.Unix(date.Unix()+int64(math.Round(seconds)), 0).UTC()
}

// readHotStart takes the time from the hot start file, if that is there.
func (im *importer) readHotStart() {
	code := im.setting("IHOT").code()
	name, read := fmt.Sprint("fort.", code%100), binaryTime
	if code > 100 {
		name, read = name+".nc", netCDFTime
	}
	if path, found := findExactly(im.dir, name); found && im.isHot() {
		im.guessHotStart(read(path)-im.startTime(), "by "+name)
	}
}

// guessHotStart takes a time within the run for that of the hot start, unless one is known.
func (im *importer) guessHotStart(at float64, source string) {
	if im.isHot() && im.hot.source == "" && at > 0 && at < im.duration() {
		im.hot = hotStart{math.Round(at), source}
	}
}

// binaryTime reads the third of a hot start file's records of eight bytes, or returns NaN.
func binaryTime(path string) float64 {
	f, _, err := input.Open(path, math.MaxInt64)
	if err != nil {
		return math.NaN()
	}
	defer func() { _ = f.Close() }() // nothing was written
	var records [24]byte
	if _, err := io.ReadFull(f, records[:]); err != nil {
		return math.NaN()
	}
	if t := math.Float64frombits(binary.LittleEndian.Uint64(records[16:])); t >= 1e-3 {
		return t
	}
	return math.NaN()
}

func netCDFTime(path string) float64 {
	f, err := netcdf.Open(path)
	if err != nil {
		return math.NaN()
	}
	defer func() { _ = f.Close() }() // nothing was written
	for i, v := range f.Vars {
		if v.Name != "time" {
			continue
		}
		if times, err := f.Read(&f.Vars[i]); err == nil && len(times) > 0 {
			return times[len(times)-1]
		}
	}
	return math.NaN()
}

// spinUpRamp is the ramp for a hot-started run that has none, since ours starts from rest.
func (im *importer) spinUpRamp() float64 {
	if im.hot.source == "" {
		return min(im.duration()/4, 2*day)
	}
	return min(im.hot.at/2, 2*day)
}

// spinUp follows every stage that can tell the time of the hot start.
func (im *importer) spinUp() error {
	if !im.isHot() {
		return nil
	}
	instead := "the case starts from rest at the cold start, with the forcing in this folder, and its first days are a spin-up"
	if im.hot.source != "" {
		instead = fmt.Sprintf("the case starts from rest at the cold start, and spins up with the forcing in this folder until the hot start, at %v %s", casefile.Duration(im.hot.at), im.hot.source)
	}
	im.loseSetting("IHOT", "the state from an earlier run", instead)
	return nil
}
