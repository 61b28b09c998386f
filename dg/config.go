package dg

import (
	"swe-da/adjoint"
	"swe-da/internal/numeric/domain"
	"swe-da/mesh"
)

// Config describes a model. Nodal fields have one value for each mesh node and
// are linear on each cell.
type Config struct {
	Mesh  *mesh.Mesh
	Depth []float64 // nodal depth of the bed below datum, m, positive down
	Alpha []float64 // nodal wetting and drying length, m, positive
	Step  float64   // time step, s

	Scheme Scheme

	Friction   Friction   // nil for none
	Coriolis   []float64  // nodal Coriolis parameter, 1/s; nil for none
	Weather    Weather    // nil for none
	MaxDrag    float64    // cap on the wind's drag coefficient; 0 for none
	Boundaries []Boundary // whatever is not listed is a wall

	WindDrag  WindDrag  // nil for Garratt's; one that is given is not capped by MaxDrag
	Potential Potential // nil for none

	// These need the Coastal scheme. Each may be nil.
	MinDrag      []float64 // nodal floor under the bed's drag coefficient, τ/|u|
	Viscosity    []float64 // nodal eddy viscosity, m²/s
	Smagorinsky  []float64 // nodal C of a further viscosity C · cell area · rate of strain
	MaxViscosity float64   // cap on Smagorinsky's viscosity, m²/s; 0 for none
	Weirs        []mesh.Weir
	// Nodal makes a state hold h, u and v once for each node, at 3·node, which takes a sixth of the memory.
	Nodal bool
	// Part is for the command, on several ranks; leave it nil. With it the state, which must be Nodal, the nodal
	// blocks of θ and all that Weather, WindDrag, Potential and Corrections fill are fields on that part of the mesh.
	Part *domain.Part

	Controls Controls
	// Corrections are further blocks of θ, after those of Controls.
	Corrections []Correction

	// Tolerance ends Newton's method: the estimated error of a step, in m and
	// m/s, is below it everywhere. It is also the relative accuracy of tangent
	// and adjoint solves. 0 means the scheme's default.
	Tolerance float64
	// Threads is the most goroutines that one step may use. 0 means 1.
	Threads int
}

// Scheme is a discretisation of the equations.
type Scheme int

const (
	// Paper is that of Spence, Butler and Dawson: discontinuous elements, a
	// Lax-Friedrichs flux, and a film that flows over dry land. It suits their
	// beach. On real coasts it damps tides, leaks through dikes and can blow up at a level boundary.
	Paper Scheme = iota
	// Coastal has none of those faults, and is several times as fast. Its fields are continuous:
	// it reads a run's first state by the mean of the corners at each node, and later ones by one corner.
	// α should be small; see wetdry.Sharp.
	Coastal
)

// DefaultTolerance is the Paper scheme's tolerance where Config gives none.
const DefaultTolerance = 1e-6

// The Coastal scheme's are for its linear solves, and for Newton's method in m. The
// second is about a tenth of a step's own error at a shore, and less where α is small.
const coastalTolerance, coastalNewton, newtonPerAlpha = 1e-3, 3e-3, 0.06

// Controls chooses the blocks of the parameter vector θ. All are increments to
// what Config gives, and they stand in θ in this order.
type Controls struct {
	// Friction is the logarithm of a factor on the friction coefficient at each node.
	Friction bool
	// Bed is an addition to the depth at each node, in metres.
	Bed bool
	// Tide has two values for each constituent of each boundary, in the order of
	// Config: the logarithm of a factor on its amplitude, and an addition to its
	// phase in radians.
	Tide bool
}

// Correction is a block of θ that changes the forcing linearly. Models that run
// side by side share it, so its methods must be safe for concurrent use.
type Correction interface {
	// Block gives its name and its length.
	Block() adjoint.Block
	// Apply adds to dst the change at time t. base is the forcing then, with θ = 0.
	Apply(dst, base *Forcing, t float64, params []float64)
	// Transpose adds to params the transpose of Apply, applied to seed.
	Transpose(params []float64, base, seed *Forcing, t float64)
}

// Forcing is what drives the model at one time.
type Forcing struct {
	// Signal is by Config.Boundaries, and then by the Nodes of the mesh's boundary.
	Signal [][]float64
	// Stress is the wind's, over the density of water, by direction and node. It is nil without Weather,
	// and in the middle of a step, where only the signals are read.
	Stress [2][]float64
}

// The names of the blocks of θ.
const (
	FrictionBlock = "friction"
	BedBlock      = "bed"
	TideBlock     = "tide"
)

// Weather gives the wind and the air pressure over the mesh. Models that run
// side by side may share one, so At must be safe for concurrent use.
type Weather interface {
	// At fills dst, which has an entry for each node, for t seconds after the start.
	At(dst []Air, t float64)
}

// WindDrag is a law for the wind's drag coefficient. At must be safe for concurrent use.
type WindDrag interface {
	// At fills dst with the coefficient at each node, given the weather there at time t.
	At(dst []float64, air []Air, t float64)
}

// Potential is the tide-generating potential. At must be safe for concurrent use.
type Potential interface {
	// At fills dst with the equilibrium tide's level at each node, in metres.
	At(dst []float64, t float64)
}

// Air is the weather at a point.
type Air struct {
	WindX, WindY float64 // at 10 m, m/s
	Pressure     float64 // Pa; only its gradient matters
}

// BoundaryKind says what an open boundary's signal prescribes.
type BoundaryKind int

const (
	// Level prescribes the water level, in metres.
	Level BoundaryKind = iota
	// Discharge prescribes the flow into the mesh, in m³/s. It is shared among
	// the boundary's points in proportion to their depth at rest to the power 5/3.
	Discharge
	// Flather lets waves leave. The signal is the level of the still sea outside.
	Flather
)

// Boundary opens one of the mesh's named boundaries. Its signal is
//
//	Mean + Nodal(t) + ramp(t) · (Series(t) + Σ Amplitude · cos(Frequency·t − Phase)),
//
// where ramp(t) = max(0, tanh(2 (t − RampStart) / Ramp)).
type Boundary struct {
	Name   string
	Kind   BoundaryKind
	Mean   float64
	Series func(t float64) float64 // nil for none
	Tide   []Constituent
	Ramp   float64 // s; 0 for none

	RampStart float64                        // s
	Nodal     func(dst []float64, t float64) // adds to dst, by the Nodes of the mesh's boundary; nil for none
}

// Constituent is one harmonic of a tide. Amplitude and Phase hold one value
// each, or one for each entry of the mesh boundary's Nodes.
type Constituent struct {
	Name      string
	Frequency float64   // rad/s
	Amplitude []float64 // m
	Phase     []float64 // rad
}
