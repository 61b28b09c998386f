package driver

import (
	"context"
	"errors"
	"math"
	"slices"

	"swe-da/assim"
	"swe-da/internal/format/results"
	"swe-da/internal/run/score"
	"swe-da/internal/setup/experiment"
)

// lorenz is the kind of a Lorenz model, whose channels are its whole state.
type lorenz struct {
	job *job
	*experiment.Lorenz
	truth  *score.Truth // nil until one has run to its end
	halted bool         // the truth did not
}

// lorenzErrors are a run's errors against the truth: at each step, and at the
// end of each window from that window's own runs.
type lorenzErrors struct {
	Analysis, Background, AnalysisEnds, BackgroundEnds score.Errors
}

func (l *lorenz) recorder(r *run) recorder  { return lorenzRecorder{r, l} }
func (*lorenz) forms(string, *record) forms { return forms{} }
func (*lorenz) large() bool                 { return false }

// prepare lets the methods go ahead though the free run diverged: they may not.
func (l *lorenz) prepare(forward []*run) bool {
	if first := forward[0]; first.name == results.Truth {
		if l.halted = first.err != nil; !l.halted {
			l.truth = score.NewTruth(first.Seen, len(l.job.Channels), l.Observed)
		}
	}
	return !l.halted
}

func (l *lorenz) describe(ctx context.Context, r *results.Results) (err error) {
	if !l.halted {
		r.Bounds, err = l.Bounds(ctx)
	}
	return err
}

type lorenzRecorder struct {
	r *run
	*lorenz
}

func (lorenzRecorder) open() error               { return nil }
func (lorenzRecorder) close() error              { return nil }
func (lorenzRecorder) note(int, []float64) error { return nil }
func (lorenzRecorder) stepped(*stepper)          {}
func (lorenzRecorder) sync() error               { return nil }
func (lorenzRecorder) write(*results.Run) error  { return nil }
func (lorenzRecorder) explain(err error) error   { return err }
func (l lorenzRecorder) columns() string         { return string(l.r.Quantity) }

func (l lorenzRecorder) row(i, station int) []float64 { return l.state(i * l.r.Every)[station:][:1] }

func (l lorenzRecorder) state(step int) []float64 {
	n := len(l.r.Channels)
	return l.r.Seen[step*n:][:n]
}

// maxEigenvalues is about the most eigenvalues that a run lists. Past it each
// window keeps only its largest and smallest, unless the case asks for diagnostics.
const maxEigenvalues = 100_000

func (l lorenzRecorder) window(w experiment.Window, cycle *assim.Window) func(*results.Window) bool {
	if errs, note := &l.r.Lorenz, cycle.Analysis; l.truth != nil && w.Assimilates() {
		cycle.Background = func(k int, z []float64) error {
			if step := w.Start + k; step == w.End {
				l.truth.Add(&errs.BackgroundEnds, step, z)
			} else if step >= w.Fresh {
				l.truth.Add(&errs.Background, step, z)
			}
			return nil
		}
		cycle.Analysis = func(k int, z []float64) error {
			if k == cycle.Steps {
				l.truth.Add(&errs.AnalysisEnds, w.End, z)
			}
			return note(k, z)
		}
	}
	return func(out *results.Window) bool {
		if n := len(out.Eigenvalues); n > 2 && n*len(l.job.Windows) > maxEigenvalues && !l.r.Cycling.Diagnostics {
			out.Eigenvalues = []float64{out.Eigenvalues[0], out.Eigenvalues[n-1]}
		}
		return w.Assimilates()
	}
}

func (l lorenzRecorder) describe(out *results.Run) {
	r := l.r
	for i := range r.outputs() {
		out.States = append(out.States, l.state(i*r.Every))
	}
	if r.name == results.Truth || r.err != nil || l.halted {
		out.Stations = nil
	}
	if r.name != results.Truth && l.truth != nil {
		l.score(out)
	}
	if !finiteScores(out) {
		r.err = errors.New("the Lorenz model diverged until its errors overflowed; try a shorter step or the RK4 scheme")
		out.Total, out.Forecast, out.Lorenz, out.Stations = nil, nil, nil, nil
	}
}

func (l lorenzRecorder) score(out *results.Run) {
	r, errs := l.r, l.r.Lorenz
	for step := len(errs.Analysis.Steps); step < r.Noted; step++ {
		l.truth.Add(&errs.Analysis, step, l.state(step))
	}
	analysis, background := errs.Analysis, errs.Background
	if l.WindowEnds {
		if analysis, background = errs.AnalysisEnds, errs.BackgroundEnds; !out.Assimilates() {
			analysis = errs.Analysis.Only(l.endsWindow)
		}
	}
	if status, _ := results.StatusOf(r.err); status == results.Failed {
		analysis, background = l.truth.BeforeBlowUp(analysis), l.truth.BeforeBlowUp(background)
	}
	out.Curves = l.truth.Curves(analysis, r.Step, results.AnalysisRMSE, results.AnalysisBias)
	if out.Assimilates() {
		out.Curves = append(out.Curves, l.truth.Curves(background, r.Step, results.BackgroundRMSE, results.BackgroundBias)...)
	}
	if r.err != nil {
		return
	}
	scored := func(step int) bool { return step >= l.ScoreFrom && step <= r.Steps }
	analysis = analysis.Only(scored)
	out.Total, out.Lorenz = l.truth.Score(analysis), l.truth.Method(analysis, background.Only(scored))
	out.Forecast = l.truth.Score(errs.Analysis.Only(func(step int) bool { return step > r.Steps }))
}

func (l *lorenz) endsWindow(step int) bool {
	i, found := slices.BinarySearchFunc(l.job.Windows, step, func(w experiment.Window, step int) int { return w.End - step })
	return found && l.job.Windows[i].Assimilates()
}

func finiteScores(run *results.Run) bool {
	sum := 0.0
	for _, s := range []*results.Score{run.Total, run.Forecast} {
		if s != nil {
			sum += s.RMSE + s.Misfit
		}
	}
	if run.Lorenz != nil {
		sum += run.Lorenz.BackgroundRMSE
	}
	for _, s := range run.Stations {
		sum += s.RMSE + s.Skill
	}
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}
