package watch

import (
	"fmt"
	"math"
	"slices"

	"swe-da/dg"
	"swe-da/internal/format/input"
	"swe-da/mesh"
)

// BlowUp is a state that has lost all meaning. Watch.Explain tells it in full.
type BlowUp struct {
	Sign
	Finding
}

func (*BlowUp) Error() string { return "the run has blown up" }

// Locate names a place on the mesh's map in the user's coordinates.
type Locate func(mesh.Point) string

// Explain gives the time and the place of a blow-up, and what to do.
func (w *Watch) Explain(b *BlowUp, locate Locate) error {
	return fmt.Errorf("%w: %s; %s", b, w.problem(b.Sign, b.Finding, locate), w.remedy(b.Sign))
}

// Unsolved gives the time and the place of a step that cannot be solved, and what to do.
func (w *Watch) Unsolved(e *dg.StepError, locate Locate) error {
	fix := "shorten time.step, raise physics.wetdry_alpha or lengthen the ramps, and check the bed and the forcing there"
	if w.unstable() {
		fix = unstableFix + "; or else " + fix
	}
	return unsolved{e, fmt.Sprintf("the step to %s cannot be solved: %s in cell %d, at %s, where the water was %.3g m deep; %s",
		input.FormatDuration(e.Time), e.Reason, e.Cell+1, locate(e.Where), e.Depth, fix)}
}

type unsolved struct {
	cause *dg.StepError
	text  string
}

func (u unsolved) Error() string { return u.text }
func (u unsolved) Unwrap() error { return u.cause }

// Warning tells of the worst case of a Sign. Only its Problem and its Fix are set.
type Warning struct {
	Sign
	input.Error
}

// Warnings tells of each Sign that the run has shown.
func (w *Watch) Warnings(locate Locate) (all []Warning) {
	for sign, f := range w.log.Worst {
		if sign := Sign(sign); f.Excess > 0 {
			all = append(all, Warning{sign, input.Error{Problem: w.problem(sign, f, locate), Fix: w.remedy(sign)}})
		}
	}
	return all
}

func (w *Watch) problem(sign Sign, f Finding, locate Locate) string {
	where := fmt.Sprintf("after %s, at %s,", input.FormatDuration(f.Time), locate(w.config.Mesh.Nodes[f.Node]))
	var text string
	switch sign {
	case Speed:
		text = fmt.Sprintf("%s the water runs at %.3g m/s, and the forcing explains at most %.2g m/s", where, f.Value, f.Limit)
	case Level:
		text = fmt.Sprintf("%s the level is %.3g m, and the levels given run only from %.3g to %.3g m", where, f.Value, w.low, w.high)
	case Eddy:
		text = fmt.Sprintf("%s water races in through the boundary %s at %.3g m/s and out again beside it, which feeds in a head of %.2g m that the case does not give",
			where, input.Quote(f.Boundary), f.Value, f.Value*f.Value/(2*gravity))
	case River:
		text = fmt.Sprintf("%s the river %s enters with a head %.3g m above the highest level or land in the case", where, input.Quote(f.Boundary), f.Value)
	default:
		text = fmt.Sprintf("after %s the volume is out by a layer of %.2g m over the whole mesh, beside what the boundaries let in", input.FormatDuration(f.Time), math.Abs(f.Value))
	}
	if f.First < f.Time {
		text += " (it began after " + input.FormatDuration(f.First) + ")"
	}
	return text
}

const unstableFix = `the paper's level boundary is unstable: set solver.scheme = "coastal", or give the boundary type = "flather"`

// unstable reports whether the model has a boundary that can feed energy in.
func (w *Watch) unstable() bool {
	return w.config.Scheme == dg.Paper && slices.ContainsFunc(w.config.Boundaries, func(b dg.Boundary) bool { return b.Kind == dg.Level })
}

func (w *Watch) remedy(sign Sign) string {
	switch {
	case sign == Volume:
		return "make solver.tolerance smaller"
	case sign == River:
		return "check that its discharge is in m³/s, and that the mesh gives the water a way out"
	case w.unstable():
		return unstableFix
	case sign == Eddy:
		return `give the boundary type = "flather", or move it out to deeper water`
	}
	return "check the units of the forcing and the bed there; if they are right, shorten time.step, lengthen the ramps, or add friction"
}
