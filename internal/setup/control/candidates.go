package control

import (
	"math"
	"slices"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/mesh"
)

// A candidate is a sigma of one control's table, which the program may choose.
type candidate struct {
	key string
	// usual is the error that a model of a real coast may be expected to have, and most the largest that is credible.
	usual, most float64
	lengths     []float64 // to choose among; one 0 where it has none
	// set writes a choice into the tables. With a sigma of 0 the control is still there, but fixed.
	set func(a *casefile.Assimilation, sigma, length float64)
}

// Prior is what was chosen for one candidate.
type Prior struct {
	Key           string
	Sigma, Length float64
	Lowered       bool // Sigma is less than the data ask for, to keep the estimate credible
}

// candidates lists what may be estimated on this coast from its assimilated gauges.
func (s *site) candidates() []candidate {
	var all []candidate
	none, lengths := []float64{0}, ladder(s.extent(), s.resolution())
	if s.hasFriction() {
		all = append(all, candidate{"friction", 0.3, 0.8, lengths, func(a *casefile.Assimilation, sigma, length float64) {
			a.Friction = &casefile.FrictionControl{Sigma: sigma, Length: length}
		}})
	}
	shallows := s.depthAtGauges()
	all = append(all, candidate{"bed", 0.05, 0.2, lengths, func(a *casefile.Assimilation, sigma, length float64) {
		a.Bed = &casefile.BedControl{Sigma: sigma * shallows, Relative: sigma, Length: length}
	}})
	if points := s.tidalPoints(); len(points) > 0 {
		low, high := bounds(points)
		span := math.Hypot(high.X-low.X, high.Y-low.Y)
		// A tide varies over hundreds of kilometres, or over the gauges' spacing if that is more.
		lengths := ladder(2*span, max(50e3, s.resolution()))
		all = append(all, candidate{"tide", 0.1, 0.5, lengths, func(a *casefile.Assimilation, sigma, length float64) {
			a.Tide = &casefile.TideControl{SigmaAmplitude: sigma, SigmaPhase: sigma / degree, Length: length}
		}})
	}
	measured, levels := s.measuredStations()
	if measured && len(s.levelBoundaries()) > 0 {
		all = append(all, s.boundaryCandidates()...)
	}
	if measured {
		all = append(all, s.weatherCandidates()...)
	}
	if len(levels) > 0 {
		all = append(all, candidate{"datum", 0.02, 1, none, func(a *casefile.Assimilation, sigma, _ float64) {
			a.Datum = &casefile.DatumControl{Sigma: sigma, Stations: levels}
		}})
	}
	return all
}

func (s *site) boundaryCandidates() []candidate {
	table := func(a *casefile.Assimilation) *casefile.BoundaryControl {
		if a.Boundary == nil {
			a.Boundary = &casefile.BoundaryControl{Time: max(12*3600, s.Case.Time.Step)}
		}
		return a.Boundary
	}
	return []candidate{
		{"boundary.mean", 0.1, 2, []float64{0}, func(a *casefile.Assimilation, sigma, _ float64) { table(a).SigmaMean = sigma }},
		{"boundary", 0.03, 1, []float64{0}, func(a *casefile.Assimilation, sigma, _ float64) { table(a).Sigma = sigma }},
	}
}

func (s *site) weatherCandidates() []candidate {
	table := func(a *casefile.Assimilation) *casefile.WeatherControl {
		if a.Weather == nil {
			a.Weather = &casefile.WeatherControl{Time: max(6*3600, s.Case.Time.Step)}
		}
		return a.Weather
	}
	lengths := ladder(s.extent(), max(s.extent()/coarsestLattice, s.resolution()))
	added := candidate{"weather.stress", 0.05, 1, lengths, func(a *casefile.Assimilation, sigma, length float64) {
		table(a).SigmaStress, table(a).LengthStress = sigma, length
	}}
	if s.Model.Config.Weather == nil { // the gauges have felt a wind all the same
		return []candidate{added}
	}
	return []candidate{
		{"weather.mean", 0.2, 0.5, []float64{0}, func(a *casefile.Assimilation, sigma, _ float64) { table(a).SigmaMean = sigma }},
		{"weather", 0.2, 0.5, lengths, func(a *casefile.Assimilation, sigma, length float64) { table(a).Sigma, table(a).Length = sigma, length }},
		added,
	}
}

// ladder returns up to five round lengths from the longest down, each 0.4 of the last, and none under the shortest.
func ladder(longest, shortest float64) (lengths []float64) {
	for length := longest; len(lengths) == 0 || length >= shortest && len(lengths) < 5; length *= 0.4 {
		lengths = append(lengths, twoFigures(length))
	}
	return lengths
}

// resolution is the shortest length that the gauges can say anything of: the
// usual distance from one to the next, or a mesh's side where there is only one.
func (s *site) resolution() float64 {
	var points []mesh.Point
	for _, o := range s.assimilated() {
		corner := s.Mesh.Nodes[s.Stations[o.Index].Nodes[0]]
		if !slices.Contains(points, corner) {
			points = append(points, corner)
		}
	}
	nearest := slices.Repeat([]float64{s.extent()}, max(len(points), 1))
	for i, p := range points {
		for j, q := range points {
			if i != j {
				nearest[i] = min(nearest[i], s.groundScale()*math.Hypot(p.X-q.X, p.Y-q.Y))
			}
		}
	}
	return median(nearest)
}

// depthAtGauges is the usual depth of water at the assimilated gauges, and at least half a metre.
func (s *site) depthAtGauges() float64 {
	var depths []float64
	for _, o := range s.assimilated() {
		depths = append(depths, s.Stations[o.Index].Nodal(s.Model.Config.Depth)+s.Stations[o.Index].Nodal(s.Model.Level))
	}
	return max(median(depths), 0.5)
}

// tidalPoints gives the nodes of the boundaries whose level has constituents.
func (s *site) tidalPoints() (points []mesh.Point) {
	for _, b := range s.Model.Config.Boundaries {
		if b.Kind != dg.Discharge && len(b.Tide) > 0 {
			points = append(points, s.boundaryPoints(b.Name)...)
		}
	}
	return points
}

// measuredStations reports whether any assimilated series was measured, and names those with measured
// heights. A tide that is predicted from constants has no datum, mean level or weather in it.
func (s *site) measuredStations() (measured bool, heights []string) {
	for _, o := range s.assimilated() {
		measured = measured || o.Tide == nil
		if o.Tide == nil && isHeight(o.Quantity) {
			heights = append(heights, s.Stations[o.Index].Name)
		}
	}
	return measured, heights
}

// tables returns the control tables that the priors stand for. Nil stands for the usual ones.
func tables(candidates []candidate, priors []Prior) *casefile.Assimilation {
	a := &casefile.Assimilation{}
	for _, c := range candidates {
		p := Prior{Sigma: c.usual, Length: c.lengths[len(c.lengths)/2]}
		if i := slices.IndexFunc(priors, func(p Prior) bool { return p.Key == c.key }); i >= 0 {
			p = priors[i]
		} else if priors != nil {
			p.Sigma = 0
		}
		c.set(a, p.Sigma, p.Length)
	}
	return a
}
