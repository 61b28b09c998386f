// Package coast turns a case into what a run needs: the mesh, the physics of the
// model and of its truth, the stations and their observations. It reads and
// checks every input, and computes nothing.
package coast

import (
	"fmt"
	"slices"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/geo"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/setup/quality"
	"swe-da/internal/setup/tide"
	"swe-da/mesh"
)

// Coast is a case with all its files read. Its fields are for reading only.
type Coast struct {
	Case *casefile.Case
	Mesh *mesh.File
	// LonLat is each node's place on the globe, or nil where the case gives the mesh none.
	LonLat []mesh.Point
	// Part is this rank's share of the mesh, which in one process is all of it.
	Part *domain.Part

	Model Physics
	Truth *Physics // nil where the case has no [truth]

	Stations     []Station
	Observations []Series
	Quality      quality.Settings
	// Omitted is what quality control could leave out before any run.
	Omitted []quality.Omission

	Zones []float64   // each node's friction zone, or nil
	Waves []tide.Wave // those of output.harmonics

	// Warnings begin with the case file's own.
	Warnings []*input.Error

	utm    *geo.UTM // the grid that a mesh in metres lies on, or nil
	gauges []string // what was understood of each gauge record
}

// Load reads everything that a case with a mesh names. What would make the
// results meaningless is an *input.Error, and what is doubtful is among the Warnings.
func Load(c *casefile.Case) (*Coast, error) { return LoadOn(nil, c) }

// LoadOn is Load for every rank of a group. If it fails on one, it fails on all. Where the
// case has the paper's scheme or very few cells, each gets the whole mesh, as a Part with no Group.
func LoadOn(g *ranks.Group, c *casefile.Case) (*Coast, error) {
	co := &Coast{Case: c, Warnings: slices.Clone(c.Warnings)}
	if err := g.Agree(co.readMesh()); err != nil {
		return nil, err
	}
	sharers := g
	if !co.spreads(g.Size()) {
		sharers = nil
	}
	co.Part = domain.New(sharers, co.Mesh.Mesh, modelWeirs(co.Mesh))
	if err := g.Agree(inTurn(co.readPhysics, co.readStations, co.readObservations, co.readZones, co.readWaves)); err != nil {
		return nil, err
	}
	co.checkStations()
	co.checkObservations()
	return co, nil
}

// inTurn runs stages until one fails.
func inTurn(stages ...func() error) error {
	for _, stage := range stages {
		if err := stage(); err != nil {
			return err
		}
	}
	return nil
}

// Twin reports whether the truth makes the observations, whose Values are then nil.
func (co *Coast) Twin() bool {
	return co.Truth != nil && co.Case.Observations != nil && len(co.Case.Observations.AllSources()) == 0
}

// End is the time at which the run ends, with its forecast, in seconds.
func (co *Coast) End() float64 {
	end := co.Case.Time.Duration
	if a := co.Case.Assimilation; a != nil {
		end += a.Forecast
	}
	return end.Seconds()
}

// Locate names a place on the mesh's map in the user's own coordinates.
func (co *Coast) Locate(p mesh.Point) string {
	x, y := co.Mesh.FromMap(p)
	if co.Mesh.LonLat {
		return fmt.Sprintf("longitude %.5f, latitude %.5f", x, y)
	}
	return fmt.Sprintf("x = %.7g m, y = %.7g m", x, y)
}

// warn keeps each warning once.
func (co *Coast) warn(warnings ...*input.Error) {
	for _, w := range warnings {
		if !slices.ContainsFunc(co.Warnings, func(old *input.Error) bool { return *old == *w }) {
			co.Warnings = append(co.Warnings, w)
		}
	}
}

// warnOfSeveral keeps the first few of many warnings of one kind, and counts the rest.
func (co *Coast) warnOfSeveral(warnings []*input.Error) {
	const few = 8
	if len(warnings) > few {
		warnings[few-1].Problem += fmt.Sprintf(" (and %d more are alike)", len(warnings)-few)
	}
	co.warn(warnings[:min(len(warnings), few)]...)
}

// place gives an error that has no file the place of a key of the case.
func place(c *casefile.Case, key string, err error) error {
	at := c.Errorf(key, "", "%s: ", key)
	fault, ok := err.(*input.Error) //nolint:errorlint // a wrapped error already says more
	switch {
	case !ok:
		at.Problem += err.Error()
	case fault.File != "":
		return err
	default:
		at.Problem, at.Fix = at.Problem+fault.Problem, fault.Fix
	}
	return at
}

// clock is how the times of the files under one table of the case are read.
func clock(c *casefile.Case, table, zone, order string) (input.Clock, error) {
	k := input.Clock{Start: c.Time.Start, Order: input.DateOrder(order), Section: section(table)}
	if zone == "" {
		return k, nil
	}
	var err error
	if k.Zone, err = input.Zone(zone); err != nil {
		return k, place(c, table+".timezone", err)
	}
	return k, nil
}
