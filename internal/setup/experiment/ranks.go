package experiment

import (
	"fmt"

	"swe-da/internal/format/input"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/setup/coast"
)

// OneRank says why a case that was started on several ranks runs on the first alone.
type OneRank struct{ Warning *input.Error }

func (o *OneRank) Error() string { return o.Warning.Error() }

func (c *Case) oneRank(size int, key, fix, why string) *OneRank {
	return &OneRank{c.Errorf(key, fix, "%s, so the first of the %d ranks runs the case alone", why, size)}
}

// RunsAlone adds the warning that other ranks stand idle.
func (e *Experiment) RunsAlone(why *OneRank) {
	e.alone, e.Warnings = why, append(e.Warnings, why.Warning)
}

// Instead reads another case in the place of this experiment's, for the same command and ranks.
func (e *Experiment) Instead(c *Case) (*Experiment, error) {
	next, err := c.NewOn(e.Group, e.Command)
	if err == nil && e.alone != nil {
		next.RunsAlone(e.alone)
	}
	return next, err
}

// sameOn refuses a case that is not the same on every rank. Its files may lie in other places.
func (c *Case) sameOn(g *ranks.Group) (err error) {
	if found := c.Differences(ranks.Share(g, 0, c.Setting), namesFile); len(found) > 0 {
		err = &input.Error{File: c.File, Problem: "this is not the case that the first rank has read: " + found[0], Fix: "give all ranks the same files"}
	}
	return g.Agree(err)
}

// unspread is nil unless the case's model is one that does not run on so many ranks.
func (c *Case) unspread(size int) *OneRank {
	const paperFix = `use solver.scheme = "coastal", or run one process with several threads`
	switch {
	case size == 1:
	case c.IsLorenz:
		return c.oneRank(size, "lorenz", "run one process", "a Lorenz model is not spread over ranks")
	case c.keys.Solver.Scheme == "paper":
		return c.oneRank(size, schemeKey, paperFix, "the paper's scheme is not spread over ranks")
	case c.HasTruth && c.keys.Truth.Case.Solver.Scheme == "paper":
		return c.oneRank(size, "truth."+schemeKey, paperFix, "the truth has the paper's scheme, which is not spread over ranks")
	}
	return nil
}

// Unspread is nil unless the experiment is one that does not run on so many ranks.
func (e *Experiment) Unspread(size int) *OneRank {
	if why := e.Case.unspread(size); why != nil || size == 1 {
		return why
	}
	return e.System.(*Coast).tooSmall(size)
}

func (co *Coast) tooSmall(size int) *OneRank {
	cells := len(co.Mesh.Cells)
	if size == 1 || cells >= coast.CellsPerRank*size {
		return nil
	}
	return co.e.Case.oneRank(size, "mesh", "use fewer ranks", fmt.Sprintf("the mesh has %d cells, and each rank needs %d", cells, coast.CellsPerRank))
}
