package experiment

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/outdir"
	"swe-da/internal/format/restart"
)

// freeKeys are those parts of a case that may change between a restart and its
// resumption. The files that a case names may move too: their contents count.
var freeKeys = []string{
	"title", "sweep", "time.duration", "truth.time.duration",
	"observations.file", "observations.source", "observations.station", "observations.units",
	"observations.timezone", "observations.date_order",
	"assimilation.forecast", "assimilation.memory",
	"output.report", "output.harmonics", "output.harmonics_from",
}

func mayChange(key string) bool {
	return slices.Contains(freeKeys, key) || strings.HasSuffix(key, ".file") || strings.HasSuffix(key, ".track")
}

// observationDigest has, for each step with observations from files, a sum of
// hashes of those in the interval that ends there.
type observationDigest map[int]uint64

// identify fills in what tells this study from another.
func (s *study) identify(saved *savedStudy) {
	saved.Until, saved.Observations = s.timeOf(s.steps), observationDigest{}
	if saved.Inputs = s.inputs(saved.Until); s.last > s.steps {
		saved.ForecastInputs = s.inputs(s.timeOf(s.last))
	}
	for _, ch := range s.channels {
		saved.Channels = append(saved.Channels, fmt.Sprintf("%s at %s", ch.quantity, s.coast.Stations[ch.station].Name))
	}
	hash := fnv.New64a()
	for _, o := range s.series {
		for k, value := range o.Values {
			hash.Reset()
			_ = binary.Write(hash, binary.BigEndian, []float64{float64(o.channel), o.Times[k], value, o.Sigma}) // a hash takes all
			saved.Observations[int(math.Ceil(s.stepOf(o.Times[k])))] += hash.Sum64()
		}
	}
}

// inputs has a digest of each part of the model, with the forcing up to a time.
func (s *study) inputs(until float64) map[string]string {
	digests := map[string]string{}
	for _, part := range s.coast.Fingerprint(until) {
		digests[part.Name] = part.Digest
	}
	return digests
}

func (s *study) resume(dir string) (found, unchanged bool, err error) {
	was, err := restart.Read[savedStudy](dir)
	if was == nil {
		return false, false, err
	}
	now := &s.journal.saved
	if differences := s.differences(was); len(differences) > 0 {
		return false, false, refusal(dir, differences)
	}
	s.warnOfLateObservations(was)
	maps.Copy(now.Records, was.Records)
	unchanged = bytes.Equal(was.Setting, now.Setting) && maps.Equal(was.ForecastInputs, now.ForecastInputs) &&
		maps.Equal(was.Observations, now.Observations)
	return true, unchanged, nil
}

// differences says why this study cannot go on from was.
func (s *study) differences(was *savedStudy) []string {
	now := &s.journal.saved
	if was.Command != now.Command {
		return []string{fmt.Sprintf("it was not written by 'swe-da %s'", now.Command)}
	}
	found := restart.Differences(was.Setting, now.Setting, func(key string) bool {
		return mayChange(key) || !s.c.Given(key) && !restart.Has(was.Setting, key)
	})
	if len(found) > 0 {
		return found
	}
	inputs := s.inputs(was.Until)
	changed := slices.DeleteFunc(slices.Sorted(maps.Keys(was.Inputs)), func(name string) bool { return was.Inputs[name] == inputs[name] })
	if len(changed) > 0 {
		found = append(found, "the case's files now give other values for the "+strings.Join(changed, " and the "))
	}
	if len(found) == 0 && !slices.Equal(was.Channels, now.Channels) {
		found = append(found, "the stations, or the quantities observed at them, are not the same")
	}
	for _, r := range was.Records {
		if !s.reaches(r) {
			return append(found, fmt.Sprintf("it has reached %s, and time.duration is now only %s",
				input.FormatDuration(s.timeOf(r.Noted)), input.FormatDuration(s.timeOf(s.steps))))
		}
	}
	return found
}

// reaches reports whether the study is long enough to pass through a checkpoint.
func (s *study) reaches(r record) bool {
	if r.Legs == 0 {
		return r.Noted < s.steps
	}
	if r.Legs > len(s.legs) || r.Noted > s.steps {
		return false
	}
	last := s.legs[r.Legs-1]
	return last.Next == r.Noted && (!last.window || !last.Short)
}

func refusal(dir string, differences []string) error {
	const shown = 5
	if more := len(differences) - shown; more > 0 {
		differences = append(differences[:shown], fmt.Sprintf("and %d more", more))
	}
	fix := "undo the change, or run without --resume to start afresh"
	if filepath.Base(dir) == outdir.Unfinished {
		fix += ", or delete " + dir + " to go on from the results before it"
	}
	return &input.Error{
		File:    filepath.Join(dir, restart.Name),
		Problem: "cannot resume from this restart: " + strings.Join(differences, ", "),
		Fix:     fix,
	}
}

// warnOfLateObservations tells of observations that have come, gone or changed
// at times that the methods have passed.
func (s *study) warnOfLateObservations(was *savedStudy) {
	passed := 0
	for _, r := range was.Records {
		if r.Legs > 0 {
			passed = max(passed, s.legs[r.Legs-1].End)
		}
	}
	for step := 1; step <= passed; step++ {
		if was.Observations[step] != s.journal.saved.Observations[step] {
			s.doubts.add(s.c.Errorf("observations", "run without --resume to assimilate them",
				"the observations from %s to %s are not all as they were when that time was assimilated; the new values are only scored",
				input.FormatDuration(s.timeOf(step-1)), input.FormatDuration(s.timeOf(passed))))
			return
		}
	}
}
