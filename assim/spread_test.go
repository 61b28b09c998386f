package assim

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
	"swe-da/internal/numeric/ranks"
)

// dealt gives the last rank half of n values and the others the rest in turn. With copies, each also holds those of the next.
func dealt(g *ranks.Group, n int, copies bool) ranks.Segment {
	s := ranks.Segment{Items: n, Width: 1, Index: []int32{}}
	take := func(rank int) {
		for i := range n {
			if min(i%(2*g.Size()-1), g.Size()-1) == rank {
				s.Index = append(s.Index, int32(i))
			}
		}
	}
	take(g.Rank())
	if s.Owned = len(s.Index); copies && g != nil {
		take((g.Rank() + 1) % g.Size())
	}
	s.Held = len(s.Index)
	return s
}

func numbered(l ranks.Layout, n int) []float64 {
	all := make([]float64, l.Whole(n))
	for i := range all {
		all[i] = float64(i)
	}
	return l.Pick(all)
}

// wholeGradient adds up the ranks' shares.
func wholeGradient(l ranks.Layout, x []float64) []float64 {
	whole := make([]float64, l.Whole(len(x)))
	for i, index := range numbered(l, len(x)) {
		whole[int(index)] += x[i]
	}
	ranks.Sum(l.Group, whole)
	return whole
}

// addShare adds a whole gradient to x, at its owners.
func addShare(l ranks.Layout, x, whole []float64) {
	share := l.Pick(whole)
	l.ClearCopies(share)
	floats.Add(x, share)
}

// spreadModel shows a part of a model of one level, which every rank steps whole. Each call sends
// messages for each column, so ranks that differ in their calls are found out.
type spreadModel struct {
	adjoint.Model
	layout, state, theta ranks.Layout
}

func (m spreadModel) Layout() ranks.Layout { return m.layout }

func (m spreadModel) Shape() adjoint.Shape {
	shape := m.Model.Shape()
	shape.State = m.layout.Segments[0].Held
	return shape
}

func (m spreadModel) Step(dst []float64, at adjoint.Clock, past [][]float64) error {
	z := make([]float64, m.Model.Shape().State)
	err := m.Model.Step(z, at, columns{m.state.GatherAll(past[0])})
	copy(dst, m.state.Pick(z))
	return err
}

func (m spreadModel) Linearise(_ adjoint.Linear, at adjoint.Clock, z []float64, past [][]float64) (adjoint.Linear, error) {
	l, err := m.Model.Linearise(nil, at, m.state.GatherAll(z), columns{m.state.GatherAll(past[0])})
	return spreadStep{l, m}, err
}

type spreadStep struct {
	adjoint.Linear
	m spreadModel
}

func (l spreadStep) Tangent(dst columns, past []columns, params columns) error {
	from, to := make(columns, len(dst)), newColumns(len(dst), l.m.Model.Shape().State)
	for j := range dst {
		from[j] = l.m.state.GatherAll(past[0][j])
	}
	err := l.Linear.Tangent(to, []columns{from}, params)
	for j := range dst {
		copy(dst[j], l.m.state.Pick(to[j]))
	}
	return err
}

func (l spreadStep) Adjoint(past []columns, params, seed columns) error {
	shape := l.m.Model.Shape()
	whole, byState, byTheta := make(columns, len(seed)), newColumns(len(seed), shape.State), newColumns(len(seed), shape.ParamLen())
	for j := range seed {
		whole[j] = wholeGradient(l.m.state, seed[j])
	}
	err := l.Linear.Adjoint([]columns{byState}, byTheta, whole)
	for j := range seed {
		if addShare(l.m.state, past[0][j], byState[j]); params != nil {
			addShare(l.m.theta, params[j], byTheta[j])
		}
	}
	return err
}

// spreadRoot is the same for a Root. Only the first rank has parameter columns.
type spreadRoot struct {
	Root
	rows, columns ranks.Layout
	controls      int
}

func (r spreadRoot) Layout() ranks.Layout { return r.columns }

func (r spreadRoot) Columns() (state, params int) {
	return r.columns.Segments[0].Held, r.columns.Segments[1].Held
}

func (r spreadRoot) Apply(x, v []float64) {
	whole := make([]float64, r.controls)
	r.Root.Apply(whole, r.columns.GatherAll(v))
	copy(x, r.rows.Pick(whole))
}

func (r spreadRoot) Transpose(v, x []float64) {
	whole := make([]float64, r.columns.Whole(len(v)))
	r.Root.Transpose(whole, wholeGradient(r.rows, x))
	copy(v, r.columns.Pick(whole))
}

// on returns a rank's part of the problem, and the layout of its controls. A probe goes to the first that holds all it reads.
func (l *linear) on(g *ranks.Group) (Problem, ranks.Layout) {
	p, theta := l.Problem, l.Model.Shape().ParamLen()
	rows := ranks.Layout{Group: g, Segments: []ranks.Segment{dealt(g, l.n, true), ranks.Copied(g, theta), ranks.Copied(g, l.controls-l.n-theta)}}
	state, params := p.Prior.Columns()
	p.Model = spreadModel{p.Model, rows.Cut(0, 2), rows.Cut(0, 1), rows.Cut(1, 2)}
	p.Prior = spreadRoot{p.Prior, rows, ranks.Layout{Group: g, Segments: []ranks.Segment{dealt(g, state, false), ranks.OnFirst(g, params)}}, l.controls}
	held := numbered(rows.Cut(0, 1), l.n)
	p.Probes = make([]Probe, len(l.Probes))
	for i, probe := range l.Probes {
		probe.State, probe.Constant = slices.Clone(probe.State), 0.3*float64(i)
		has := []float64{1, float64(g.Rank())}
		for j, t := range probe.State {
			if probe.State[j].Index = slices.Index(held, float64(t.Index)); probe.State[j].Index < 0 {
				has[0] = 0
			}
		}
		if ranks.Worst(g, has); int(has[1]) == g.Rank() {
			p.Probes[i] = probe
		}
	}
	return p, rows
}
