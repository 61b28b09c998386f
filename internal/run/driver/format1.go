package driver

import (
	"crypto/sha256"
	"encoding/json"
	"math"
	"slices"

	"swe-da/assim"
	"swe-da/internal/format/restart"
	"swe-da/internal/format/results"
	"swe-da/internal/run/score"
	"swe-da/internal/setup/experiment"
)

// format1 is what a restart of format 1 has that a checkpoint has not.
type format1 struct {
	Records map[string]struct {
		Legs int        // now Cycles
		Twin score.Twin // now Errors
	}

	// A Lorenz run kept only these, and repeated its truth and its free run.
	LorenzCase json.RawMessage
	Methods    map[string]lorenzMethod1
	Used       map[string][sha256.Size]byte // a digest of the observations that each method took in
}

type lorenzMethod1 struct {
	Carry  assim.Carry
	Record struct {
		Steps   int
		States  []float64 // at the output steps
		Fit     []float64 // at each observation
		Windows []results.Window
		Seconds float64

		Analysis, Background, AnalysisEnds, BackgroundEnds score.Errors
	}
}

// decode reads a restart of any format.
func (j *job) decode(file *restart.File) (*checkpoint, error) {
	if file.Version > 1 {
		return restart.Decode[checkpoint](file)
	}
	old, err := restart.Decode[format1](file)
	if err != nil {
		return nil, err
	}
	if old.LorenzCase != nil {
		if !j.Case.IsLorenz {
			return nil, file.Refuse("it is from a Lorenz run")
		}
		return j.fromLorenz1(old), nil
	}
	was, err := restart.Decode[checkpoint](file)
	if err != nil {
		return nil, err
	}
	was.Setting = experiment.Upgrade(was.Setting, file.Version)
	for name, r := range was.Records {
		r.Cycles, r.Errors = old.Records[name].Legs, old.Records[name].Twin
		was.Records[name] = r
	}
	return was, nil
}

func (j *job) fromLorenz1(old *format1) *checkpoint {
	was := new(checkpoint)
	j.identify(was)
	was.Command, was.Setting = string(experiment.Run), old.LorenzCase
	observations, spinup := j.Assimilated(), slices.IndexFunc(j.Windows, func(w experiment.Window) bool { return w.Assimilates() })
	for name, m := range old.Methods {
		o := m.Record
		r := record{
			Seconds: o.Seconds, Noted: o.Steps, Windows: o.Windows, Carry: m.Carry, Cycles: spinup + len(o.Windows),
			Lorenz: lorenzErrors{o.Analysis, o.Background, o.AnalysisEnds, o.BackgroundEnds},
		}
		end := int(math.Round(o.Windows[len(o.Windows)-1].End / j.Step))
		if taken := j.In(experiment.Window{Number: 1, Fresh: -1, End: end}, observations); !j.Twin && experiment.Digest(taken) != old.Used[name] {
			was.Observations[1]++ // so that they differ
		}
		if r.Seen = j.seenIn1(m, observations); r.Seen != nil {
			was.Records[name] = r
		}
	}
	return was
}

// seenIn1 fills in a method's channels at the steps where they will be read:
// those of the output and of the observations. It is nil where one of those lies
// between steps that were not kept. Such a method starts again, to the same end.
func (j *job) seenIn1(m lorenzMethod1, observations []assim.Observation) []float64 {
	if j.Every == 1 {
		return m.Record.States
	}
	n := len(j.Channels)
	seen := make([]float64, n*m.Record.Steps)
	for i := 0; (i+1)*n <= len(m.Record.States) && i*j.Every < m.Record.Steps; i++ {
		copy(seen[i*j.Every*n:], m.Record.States[i*n:][:n])
	}
	for i, o := range observations {
		if o.Step != math.Floor(o.Step) {
			return nil
		}
		if i < len(m.Record.Fit) && int(o.Step) < m.Record.Steps {
			seen[int(o.Step)*n+o.Probe] = m.Record.Fit[i]
		}
	}
	return seen
}
