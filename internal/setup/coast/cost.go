package coast

import (
	"cmp"
	"fmt"
	"math"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
)

// Typical costs on one core, from which an estimate is good to a factor of about three.
const (
	secondsPerCellStep = 1.5e-6 // on a mesh that fits the cache, where a wave crosses a cell or two in a step
	// An analysis costs so many forward runs of its window.
	runsForState      = 15
	runsForParameters = 45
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

// cost estimates the seconds of one core that the model alone and the whole case take, and the memory.
func (co *Coast) cost() (alone, whole float64, memory casefile.Bytes) {
	c, cells := co.Case, len(co.Mesh.Cells)
	// Larger meshes wait on memory, and longer steps take more iterations to solve.
	memoryBound := min(2.2, math.Cbrt(max(1, float64(cells)/150)))
	perStep := secondsPerCellStep * float64(cells) * memoryBound * math.Sqrt(max(1, co.courant()/2))
	alone = perStep * co.End() / c.Time.Step.Seconds()
	model, step := dg.Memory(cells)
	whole, bytes := alone, programBytes+float64(model)
	if co.Truth != nil {
		whole, bytes = 2*alone, bytes+float64(model)
	}
	if co.assimilates() {
		a, runs := c.Assimilation, float64(runsForState)
		if a.Parameters() {
			runs = runsForParameters
		}
		steps, methods := float64(c.Steps(min(a.Window, c.Time.Duration))), float64(len(a.Methods))
		whole += methods * (alone + runs*perStep*steps*float64(co.windows()))
		bytes += methods * (float64(model) + min(steps*float64(step), float64(a.Memory)))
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
