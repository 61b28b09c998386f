package dg

import (
	"swe-da/adjoint"
	"swe-da/internal/numeric/block"
)

// scheme is a discretisation: the equations G = 0 of a step. Model solves them, and
// sweeps through their derivatives. A scheme's vectors of unknowns are in the order
// of its pattern; states are as Model describes them.
type scheme interface {
	// clone returns the same scheme for another model.
	clone(m *Model) scheme
	// applyParams takes in the model's θ.
	applyParams()

	// load and store convert between a state and unknowns.
	load(dst, z []float64)
	store(z, src []float64)

	// begin sets the equations of a step, and a first guess in Model.z.
	begin(at adjoint.Clock, past [][]float64)
	// forget makes the next guess independent of the steps before.
	forget()
	// assemble sets residual to G(z) and jacobian to ∂G/∂z, each unless it is nil.
	assemble(z, residual []float64, jacobian *block.Matrix)
	// reassemble sets residual to G(z), which is a corrected guess. Where the two differ by less than tolerance it may give 0.
	reassemble(z, guess, residual []float64, tolerance float64)
	// temper turns the solution of A x = G(z), in Model.update, into a safe change of z, and measures it.
	temper(z []float64) size
	// confine moves an iterate to within any bounds that the solution has.
	confine(z []float64)
	// conserve takes out of Model.z, a solution, what the tolerance has left of an error in volume.
	conserve()
	// hold adds σ (m(z) − m(anchor)) to the equations, where m is the water and its momentum. σ = 0 ends that.
	hold(sigma float64, anchor []float64)
	// fallBack changes the equations of a step that has no solution, and reports whether it could.
	fallBack(at adjoint.Clock, past [][]float64) bool
	// imbalance is how large an entry of a residual is for the size of its cell, and cellOf which of the mesh's that is, or −1.
	imbalance(i int, residual float64) float64
	cellOf(i int) int

	newDerivative() derivative
	volume(z []float64) float64
	inflow() float64
}

// derivative is what a scheme keeps of a step to differentiate it. With A = ∂G/∂z_k,
// the tangent solves A δz_k = −∂G/∂(the earlier states, θ) times their changes.
type derivative interface {
	// take copies the step that led from past to z.
	take(at adjoint.Clock, z []float64, past [][]float64)
	// assemble sets a to A. It precedes push and pull.
	assemble(a *block.Matrix)
	// push sets Model.rhs to those right-hand sides, for some of the columns. params may be nil.
	push(past []adjoint.Columns, params adjoint.Columns, columns span)
	// pull adds the transpose of push, applied to Model.solution. It spends Model.rhs.
	pull(past []adjoint.Columns, params adjoint.Columns, columns span)
	// store is the derivative of the scheme's, and loadSeed its transpose.
	store(z, src []float64)
	loadSeed(dst, seed []float64)
	bytes() int
}

type span struct{ lo, hi int }

func (s span) of(x []float64) []float64 { return x[s.lo:s.hi] }

func (s span) len() int { return s.hi - s.lo }

func (s span) has(i int) bool { return uint(i-s.lo) < uint(s.hi-s.lo) }
