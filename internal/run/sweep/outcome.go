package sweep

import (
	"cmp"
	"fmt"
	"math"

	"swe-da/internal/format/results"
)

// Outcome is what one run of one draw came to. It is stored in restart files.
type Outcome struct {
	// Scores holds every finite score that the run has, by name.
	Scores map[string]float64
	// Failure says why the run did not finish; it is empty if it did.
	Failure string
	Windows int
	// Unconverged numbers the windows, from 1, whose minimiser gave up, and
	// Problem is the first one's reason.
	Unconverged []int
	Problem     string
}

// Draw is one setting run with one seed.
type Draw struct {
	Runs map[string]Outcome
	// Failure is the error that the case ended with. It stands for the runs that never began.
	Failure string
}

// newDraw boils a case's results down. r may be nil where err is not.
func newDraw(r *results.Results, err error) Draw {
	draw := Draw{Runs: map[string]Outcome{}}
	if err != nil {
		draw.Failure = err.Error()
	}
	if r == nil {
		return draw
	}
	for _, run := range r.Runs {
		if run.Name != results.Truth {
			draw.Runs[run.Name] = newOutcome(r, run, draw.Failure)
		}
	}
	return draw
}

func newOutcome(r *results.Results, run *results.Run, caseFailure string) Outcome {
	o := Outcome{Scores: map[string]float64{}, Windows: len(run.Windows)}
	for i, w := range run.Windows {
		if !w.Converged {
			o.Unconverged = append(o.Unconverged, i+1)
			o.Problem = cmp.Or(o.Problem, w.Problem)
		}
	}
	if run.Status != results.Finished {
		o.Failure = cmp.Or(run.Error, caseFailure, "the run did not finish")
		return o
	}
	for _, s := range scores {
		if value := s.of(r, run); !math.IsNaN(value) && !math.IsInf(value, 0) {
			o.Scores[s.Name] = value
		}
	}
	return o
}

// outcome returns the named run's outcome and its score. A run without that
// score has failed, and says why.
func (d Draw) outcome(run string, score Score) (Outcome, float64) {
	o := d.Runs[run]
	if value, ok := o.Scores[score.Name]; ok {
		return o, value
	}
	o.Failure = cmp.Or(o.Failure, d.Failure, "the run has no finite "+score.Label)
	return o, Failed
}

// Trouble describes what went wrong, naming at most limit windows. It is empty
// for a sound run.
func (o Outcome) Trouble(limit int) string {
	if o.Failure != "" {
		return "failed: " + o.Failure
	}
	if len(o.Unconverged) == 0 {
		return ""
	}
	text := "no convergence in window"
	if len(o.Unconverged) > 1 {
		text += "s"
	}
	for i, number := range o.Unconverged {
		if i == limit {
			text += fmt.Sprintf(" and %d more", len(o.Unconverged)-limit)
			break
		}
		if i > 0 {
			text += ","
		}
		text += fmt.Sprint(" ", number)
	}
	text += fmt.Sprint(" of ", o.Windows)
	if o.Problem != "" {
		text += ": " + o.Problem
	}
	return text
}
