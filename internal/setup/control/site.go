package control

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"

	"swe-da/dg"
	"swe-da/internal/numeric/matern"
	"swe-da/internal/setup/coast"
	"swe-da/mesh"
)

// site is a coast, and what the priors of its controls share.
type site struct {
	*coast.Coast

	// Each of these is worked out once.
	land    func() []bool // by node of the mesh
	corners func() []int
	lattice func() *lattice
	weather func() dg.Weather // on the part
	extent  func() float64    // the mesh's longer side, in metres on the ground

	lock   sync.Mutex
	family *matern.Family
	roots  map[float64]*matern.Root // by length
}

func newSite(co *coast.Coast) *site {
	s := &site{Coast: co, roots: map[float64]*matern.Root{}}
	s.land = sync.OnceValue(func() []bool { return land(co) })
	s.corners = sync.OnceValue(func() []int { return cornerNodes(co.Model.Config) })
	s.lattice = sync.OnceValue(s.newLattice)
	s.weather = sync.OnceValue(s.rememberedWeather)
	s.extent = sync.OnceValue(func() float64 {
		low, high := bounds(s.Mesh.Nodes)
		return s.groundScale() * max(high.X-low.X, high.Y-low.Y)
	})
	return s
}

// groundScale is the usual length on the ground of one metre of the map.
func (s *site) groundScale() float64 {
	if s.Mesh.Scale == nil {
		return 1
	}
	return stat.Mean(s.Mesh.Scale, nil)
}

func bounds(points []mesh.Point) (low, high mesh.Point) {
	low, high = points[0], points[0]
	for _, p := range points {
		low, high = mesh.Point{X: min(low.X, p.X), Y: min(low.Y, p.Y)}, mesh.Point{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
	}
	return low, high
}

func median(x []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	x = slices.Sorted(slices.Values(x))
	return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
}

// assimilated lists the series that are not held out.
func (s *site) assimilated() []coast.Series {
	return slices.DeleteFunc(slices.Clone(s.Observations), func(o coast.Series) bool { return s.Stations[o.Index].Holdout })
}

// onlyConstants reports whether all that is assimilated was predicted from harmonic constants.
func (s *site) onlyConstants() bool {
	measured, _ := s.measuredStations()
	return !measured
}

// The frequencies, in rad/s, that stand for a tide of which no constituent is given.
const m2, k1 = 1.405189e-4, 7.292116e-5

// tidalFrequencies returns that of the largest constituent, then that of the
// largest of each other species, and then the first's overtide.
func (s *site) tidalFrequencies() []float64 {
	waves := slices.DeleteFunc(harmonics(s.Model.Config), func(h harmonic) bool {
		return s.Model.Config.Boundaries[h.boundary].Kind == dg.Discharge || h.Frequency < k1/2
	})
	slices.SortStableFunc(waves, func(a, b harmonic) int { return cmp.Compare(slices.Max(b.Amplitude), slices.Max(a.Amplitude)) })
	var all []float64
	add := func(frequency float64) {
		if !slices.ContainsFunc(all, func(f float64) bool { return math.Abs(f-frequency) < k1/2 }) {
			all = append(all, frequency)
		}
	}
	for _, w := range waves {
		add(w.Frequency)
	}
	if len(all) == 0 {
		all = []float64{m2, k1}
	}
	add(2 * all[0])
	return all
}

// species counts the species of the tide whose largest constituent is over a quarter of the largest of all.
func (s *site) species() (count int) {
	largest := map[int]float64{}
	for _, h := range harmonics(s.Model.Config) {
		if kind := int(math.Round(h.Frequency / k1)); kind > 0 && s.Model.Config.Boundaries[h.boundary].Kind != dg.Discharge {
			largest[kind] = max(largest[kind], slices.Max(h.Amplitude))
		}
	}
	amplitudes := slices.Collect(maps.Values(largest))
	for _, amplitude := range amplitudes {
		if amplitude > slices.Max(amplitudes)/4 {
			count++
		}
	}
	return count
}

// The stretch that the program makes its choices from, in seconds.
const (
	// leadIn is the most spin-up that it takes in: a shelf sea takes days to feel a change of friction.
	leadIn = 3 * 86400
	// choosing is the least time with observations: two days tell the species of the tide from the weather.
	choosing = 2 * 86400
)

// joined gives the steps between which the spin-up and the windows are fitted as one.
func (s *site) joined() (from, to int) {
	c, a := s.Case, s.Case.Assimilation
	if !s.chooses() {
		return 0, 0
	}
	window, slide, spinup := c.Steps(a.Window), c.Steps(cmp.Or(a.Slide, a.Window)), c.Steps(a.Spinup)
	steps := func(seconds float64) int { return int(math.Ceil(seconds / c.Time.Step.Seconds())) }
	from = max(spinup-steps(leadIn), 0) / window * window
	to = spinup + (steps(choosing)+slide-1)/slide*slide
	return from, min(to, c.Steps(c.Time.Duration))
}

func (s *site) chooses() bool { return s.Case.Assimilation != nil && s.Case.Assimilation.Chooses() }

// longestWindow bounds the length of any window, in seconds, whatever the run's duration.
func (s *site) longestWindow() float64 {
	a := s.Case.Assimilation
	if !s.chooses() {
		return a.Window.Seconds()
	}
	return (min(a.Spinup, leadIn+a.Window) + choosing + a.Window + a.Forecast + 2*s.Case.Time.Step).Seconds()
}
