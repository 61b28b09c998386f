package coast

import (
	"swe-da/dg"
	"swe-da/internal/format/casefile"
)

// These are fitted to the peak resident memory of the beach with 10⁵ and 10⁶ cells, on 1 to 8 ranks.
const (
	programBytes = 45e6
	mpiBytes     = 10e6

	// For each cell of the whole mesh: on every rank, and besides on the first, for its files.
	meshBytes, filesBytes = 230, 70
	// For each cell of a rank's part, under the coastal scheme.
	modelBytes, stateBytes = 2100, 12
	// A recorded step keeps its state, its matrix and, on a small part, its factors.
	stepBytes, factorBytes, smallPart = 340, 600, 15000
	// A sweep's room for all its columns.
	sweepBytes = 64 * 72
)

// TruthBytes is the most memory that a rank gives to the truth's states. Where they
// need more, each run repeats the truth's steps beside its own.
const TruthBytes = 512 << 20

// LargeMesh is the number of cells from which the runs go one after another, and the threads share each step.
const LargeMesh = 2000

// sizes are the bytes of a rank's model, of one of its states, and of the derivative of a step.
type sizes struct{ model, state, step float64 }

func (co *Coast) sizes(cells float64) sizes {
	if co.Model.Config.Scheme == dg.Paper {
		model, step := dg.Memory(int(cells))
		return sizes{float64(model), 72 * cells, float64(step)}
	}
	s := sizes{modelBytes * cells, stateBytes * cells, stepBytes * cells}
	if cells < smallPart {
		s.step += factorBytes * cells
	}
	return s
}

// analysisBytes estimates what a method adds to a plain run on so many cells.
func (co *Coast) analysisBytes(cells float64) float64 {
	const carried = 64 // states, between windows
	a, s := co.Case.Assimilation, co.sizes(cells)
	_, window := co.analysed()
	budget := float64(a.Memory)
	bytes := min(window*s.step, budget)
	if !a.Parameters() {
		return bytes
	}
	if bytes += min(sweepBytes*cells, budget); co.windows() > 1 {
		bytes += 2 * carried * s.state // with the restart's copy
	}
	if co.Model.Config.Scheme == dg.Paper {
		return bytes
	}
	return bytes + s.model + min(window*s.step/2, budget/4) // the rough model's
}

// memory estimates the peak bytes of the first of so many ranks, and of each other.
func (co *Coast) memory(ranks int) (first, other casefile.Bytes) {
	all := float64(len(co.Mesh.Cells))
	cells := all / float64(ranks)
	s, bytes := co.sizes(cells), programBytes+meshBytes*all
	if ranks > 1 {
		bytes += mpiBytes
	}
	run := s.model
	if co.Truth != nil {
		if kept := s.state * co.End() / co.Case.Time.Step.Seconds(); kept <= TruthBytes {
			bytes += kept
		} else {
			run += s.model
		}
	}
	if co.assimilates() {
		if run += co.analysisBytes(cells); ranks == 1 && all < LargeMesh {
			run *= float64(len(co.Case.Assimilation.Methods))
		}
	}
	return casefile.Bytes(bytes + run + filesBytes*all), casefile.Bytes(bytes + run)
}

func (co *Coast) describeMemory(d *description) {
	first, other := co.memory(d.ranks)
	if d.ranks == 1 {
		d.line("memory: about %v", first)
		return
	}
	d.line("memory: about %v on each of %d ranks, and %v on the first", other, d.ranks, first)
	d.line("of that, the whole mesh takes %v on each, however many there are", casefile.Bytes(meshBytes*len(co.Mesh.Cells)))
}
