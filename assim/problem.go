// Package assim fits a model to observations by 4D-Var and by the
// data-consistent methods DC and DC-WME, one window of time after another.
//
// The controls x are a vector of named blocks: the window's initial state, the
// model's parameters θ, and parameters that only the observations feel. All
// work is done in whitened variables v, with x = x_b + U v and B = U Uᵀ.
package assim

import (
	"errors"
	"fmt"
	"slices"

	"swe-da/adjoint"
)

// Problem is what stays the same in every window.
type Problem struct {
	Model  adjoint.Model
	Extra  []adjoint.Block // parameters that follow θ and that only probes read, such as gauge offsets
	Prior  Root
	Probes []Probe
	Rough  *Rough // nil to sweep every column through Model
}

// Blocks names the parts of the control vector, in order. The first is the
// state. The rest, θ and then Extra, are together called the parameters.
func (p Problem) Blocks() []adjoint.Block {
	shape := p.Model.Shape()
	return slices.Concat([]adjoint.Block{{Name: adjoint.StateBlock, Len: shape.State}}, shape.Params, p.Extra)
}

// Root is a square root U of the background covariance B = U Uᵀ. It has a row
// for every control, and any number of columns.
type Root interface {
	// Columns splits v in two. Its first state entries move only the state, and
	// are as uncertain in each window as in the first. The params entries after
	// them move the parameters, and may move the state along with them; what is
	// learnt of these passes to the next window. Either count may be zero.
	Columns() (state, params int)

	// Apply sets every entry of x to that of U v.
	Apply(x, v []float64)

	// Transpose sets every entry of v to that of Uᵀ x. It leaves x alone.
	Transpose(v, x []float64)
}

// Diagonal is the Root of independent errors with the given standard
// deviations. A nil State leaves the state as it is, and a nil Params the parameters.
type Diagonal struct {
	State, Params []float64
}

var _ Root = Diagonal{}

// Columns implements Root.
func (d Diagonal) Columns() (state, params int) { return len(d.State), len(d.Params) }

// Apply implements Root.
func (d Diagonal) Apply(x, v []float64) {
	first := len(x) - len(d.Params)
	clear(x[len(d.State):first])
	multiply(x, d.State, v)
	multiply(x[first:], d.Params, v[len(d.State):])
}

// Transpose implements Root.
func (d Diagonal) Transpose(v, x []float64) {
	multiply(v, d.State, x)
	multiply(v[len(d.State):], d.Params, x[len(x)-len(d.Params):])
}

func multiply(dst, factors, x []float64) {
	dst, x = dst[:len(factors)], x[:len(factors)]
	for i, f := range factors {
		dst[i] = f * x[i]
	}
}

// Probe is one quantity at one station: a row of H. Its value is
//
//	Constant + Σ Weight · z[Index] over State + Σ Weight · p[Index] over Params,
//
// where p holds the parameters: θ, then Problem.Extra.
type Probe struct {
	State, Params []Term
	Constant      float64
}

// Term is one entry of a sparse row.
type Term struct {
	Index  int
	Weight float64
}

// Value is what the probe reads in the state z with the given parameters.
func (p *Probe) Value(z, params []float64) float64 { return p.Constant + p.change(z, params) }

// change is the linear part of Value.
func (p *Probe) change(z, params []float64) float64 {
	sum := 0.0
	for _, t := range p.State {
		sum += t.Weight * z[t.Index]
	}
	for _, t := range p.Params {
		sum += t.Weight * params[t.Index]
	}
	return sum
}

// validate checks that the parts of p fit a state and parameters of these lengths.
func (p Problem) validate(state, params int) error {
	if p.Prior == nil {
		return errors.New("assim: the problem has no prior")
	}
	if d, ok := p.Prior.(Diagonal); ok {
		if n := len(d.State); n != 0 && n != state {
			return fmt.Errorf("assim: the prior has %d deviations for a state of %d values", n, state)
		}
		if n := len(d.Params); n != 0 && n != params {
			return fmt.Errorf("assim: the prior has %d deviations for %d parameters", n, params)
		}
	}
	outside := func(terms []Term, n int) bool {
		return slices.ContainsFunc(terms, func(t Term) bool { return t.Index < 0 || t.Index >= n })
	}
	for i, probe := range p.Probes {
		if outside(probe.State, state) || outside(probe.Params, params) {
			return fmt.Errorf("assim: probe %d reads outside the %d state values and %d parameters", i, state, params)
		}
	}
	return p.Rough.validate()
}
