package dg

import (
	"runtime/debug"

	"swe-da/internal/numeric/block"
	"swe-da/internal/numeric/team"
)

// solver is the workspace of Newton's method and of the linear solves. Its
// vectors are in the pattern's order.
type solver struct {
	space      *block.Space
	frontal    *block.Frontal
	gmres      block.GMRES
	anderson   *block.Anderson
	jacobian   *block.Matrix
	factors    *block.Factors
	factorCost float64
	refresh    refresh

	z, trial []float64
	tried    size         // of the correction at trial
	update   [1][]float64 // a residual, and then the correction that it gives

	rhs, solution [][]float64 // of the linear solves; the first of each is z or trial, idle between steps

	count counts
}

// counts is the work done so far.
type counts struct {
	factorisations, solves, rescues int
}

func newSolver(p *block.Pattern, t *team.Team, tolerance float64) *solver {
	if p.Len()*p.Halo.Group.Size() >= block.Sparing {
		debug.FreeOSMemory() // the set-up's garbage lies in pieces too small for what follows to reuse
	}
	s := &solver{
		space: block.NewSpace(p, t), jacobian: p.Matrix(), factors: p.Factors(), factorCost: p.FactorCost(),
		z: p.Vector(), trial: p.Vector(), update: [1][]float64{p.Vector()},
	}
	s.frontal = block.NewFrontal(s.space)
	s.gmres = block.GMRES{Space: s.space, Frontal: s.frontal, Tolerance: tolerance}
	s.anderson = block.NewAnderson(s.space)
	s.rhs, s.solution = [][]float64{s.z}, [][]float64{s.trial}
	return s
}

func (s *solver) factorise(a *block.Matrix, transposed bool) {
	s.frontal.Factorise(s.factors, a, transposed)
	s.refresh = refresh{good: true, spent: s.factorCost}
	s.count.factorisations++
}

// refresh decides when the factors have grown too stale to keep: as soon as a
// solve costs more than the mean since they were made, with their own cost counted in.
type refresh struct {
	good        bool
	spent, last float64 // in iterations: before the present solve, and in it
	solves      int
}

func (u *refresh) endSolve() {
	u.spent, u.solves = u.spent+u.last, u.solves+1
	u.good = u.good && u.last <= u.spent/float64(u.solves)
	u.last = 0
}
