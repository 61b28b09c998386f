package coast

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
)

// Typical costs on one core, from which an estimate is good to a factor of about three.
const (
	// An analysis costs so many forward runs of its window.
	runsForState      = 15
	runsForParameters = 45
	runsWithRough     = 25 // for parameters under the coastal scheme, whose columns go through a rough model
	programBytes      = 30e6
)

func (co *Coast) windows() int {
	c, a := co.Case, co.Case.Assimilation
	steps, slide := c.Steps(c.Time.Duration-a.Spinup), c.Steps(cmp.Or(a.Slide, a.Window))
	return 1 + (max(0, steps-c.Steps(a.Window))+slide-1)/slide
}

// courant is the mean, over the edges, of how many times a long wave runs along one in a step.
func (co *Coast) courant() float64 {
	h, sum := co.Model.water(), 0.0
	for _, e := range co.Mesh.Edges {
		sum += math.Sqrt(9.81*max(0, h[e.Nodes[0]], h[e.Nodes[1]])) * co.Model.Config.Step / co.length(e)
	}
	return sum / float64(len(co.Mesh.Edges))
}

// stepCost estimates the seconds of a step, the bytes of a model, and those of a step's derivative.
// Larger meshes wait on memory, and longer steps take more iterations to solve.
func (co *Coast) stepCost() (seconds float64, model, step int) {
	cells := len(co.Mesh.Cells)
	n := float64(cells)
	if co.Model.Config.Scheme == dg.Paper {
		model, step = dg.Memory(cells)
		return 1.5e-6 * n * min(2.2, math.Cbrt(max(1, n/150))) * math.Sqrt(max(1, co.courant()/2)), model, step
	}
	// A step keeps its state, its matrix and, on a small mesh, its factors.
	if step = 400 * cells; cells < 15000 {
		step += 600 * cells
	}
	return 0.22e-6 * n * math.Pow(max(1, n/1e4), 0.2) * math.Pow(1+co.courant(), 0.35), 2600 * cells, step
}

// floods reports whether a twentieth of the nodes or more start dry, or within half a metre of it.
func (co *Coast) floods() bool {
	h := co.Model.water()
	return 20*floats.Count(func(h float64) bool { return h < 0.5 }, h) >= len(h)
}

// analysisCost estimates what a method adds to a plain run, in forward steps, and the bytes that it holds.
func (co *Coast) analysisCost(model, step float64) (steps, bytes float64) {
	const columns = 64 // of the state's length, in a sweep or between windows
	c, a := co.Case, co.Case.Assimilation
	window, budget := float64(c.Steps(min(a.Window, c.Time.Duration))), float64(a.Memory)
	steps = window * float64(co.windows())
	if a.Chooses() { // the spin-up and the first days are fitted as one
		first := float64(c.Steps(min(a.Spinup, 3*86400)))
		steps, window = steps+first, first+min(steps, float64(c.Steps(2*86400)))
	}
	bytes = model + min(window*step, budget)
	if !a.Parameters() {
		return runsForState * steps, bytes
	}
	states := columns * 72 * float64(len(co.Mesh.Cells))
	if bytes += min(states, budget); co.windows() > 1 {
		bytes += states
	}
	if co.Model.Config.Scheme == dg.Paper {
		return runsForParameters * steps, bytes
	}
	return runsWithRough * steps, bytes + model + min(window*step/2, budget/4)
}

// cost estimates the seconds of one core that the model alone and the whole case take, and the memory.
func (co *Coast) cost() (alone, whole float64, memory casefile.Bytes) {
	c := co.Case
	perStep, model, step := co.stepCost()
	alone = perStep * co.End() / c.Time.Step.Seconds()
	whole, bytes := alone, programBytes+float64(model)
	if co.Truth != nil {
		whole, bytes = 2*alone, bytes+float64(model)
	}
	if co.assimilates() {
		methods := float64(len(c.Assimilation.Methods))
		steps, held := co.analysisCost(float64(model), float64(step))
		whole, bytes = whole+methods*(alone+perStep*steps), bytes+methods*held
	}
	return alone, whole, casefile.Bytes(bytes)
}

func (co *Coast) describeCost(d *description) {
	alone, whole, memory := co.cost()
	if whole == alone {
		d.line("time: about %s on one core", roughly(alone))
	} else {
		d.line("time: about %s on one core, and %s for the model alone", roughly(whole), roughly(alone))
	}
	if co.floods() {
		d.line("that is unsure: a shore that crosses several cells in a step can take ten times as long")
	}
	d.line("memory: about %v", memory)
}

// roughly writes a time to a figure or two.
func roughly(seconds float64) string {
	switch {
	case seconds < 0.95:
		return fmt.Sprintf("%.1f s", max(0.1, seconds))
	case seconds < 100:
		return fmt.Sprintf("%.0f s", seconds)
	case seconds < 6000:
		return fmt.Sprintf("%.0f min", seconds/60)
	case seconds < 48*3600:
		return fmt.Sprintf("%.0f h", seconds/3600)
	}
	return fmt.Sprintf("%.0f days", seconds/86400)
}
