package assim

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// whitening is one window's square root of B: the problem's Root, with its
// state part inflated and its parameter part narrowed by what has been learnt.
type whitening struct {
	root          Root
	space         space
	learning      bool // some rank has parameter columns
	state, params int  // the Root's columns on this rank
	controls      int  // and its rows
	moved         int  // those of the state
	inflation     float64

	directions, responses columns // as in Carry
	variances             []float64

	scratch []float64
}

func (a *Assimilator) whitening(carry Carry) whitening {
	u := whitening{
		root: a.problem.Prior, space: a.space, learning: a.space.size > a.stateColumns,
		controls: a.state + a.params, moved: a.state, inflation: a.options.Inflation,
		directions: carry.Directions, variances: carry.Variances, responses: carry.Responses,
	}
	u.state, u.params = u.root.Columns()
	u.scratch = make([]float64, a.space.held)
	return u
}

func (u *whitening) learns() bool { return u.learning }

func (u *whitening) deviation(i int) float64 { return math.Sqrt(u.variances[i]) }

// narrow applies the symmetric root of the carried covariance to the parameter part of a v.
func (u *whitening) narrow(p []float64) { u.space.stretch(p, u.directions, u.deviation) }

// apply sets x to the increment that v stands for.
func (u *whitening) apply(x, v []float64) {
	copy(u.scratch, v)
	floats.Scale(math.Sqrt(u.inflation), u.scratch[:u.state])
	p := u.scratch[u.state:]
	u.narrow(p)
	u.root.Apply(x, u.scratch)
	for i, part := range u.space.dots(u.directions[:len(u.responses)], p) {
		floats.AddScaled(x[:u.moved], part, u.responses[i])
	}
}

// transpose sets v to the transpose of apply, applied to x.
func (u *whitening) transpose(v, x []float64) {
	u.root.Transpose(v, x)
	p := v[u.state:]
	for i, part := range u.space.dots(u.responses, x[:u.moved]) {
		floats.AddScaled(p, part, u.directions[i])
	}
	u.narrow(p)
	floats.Scale(math.Sqrt(u.inflation), v[:u.state])
}
