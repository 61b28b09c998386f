package weather

import (
	"math"

	"swe-da/dg"
	"swe-da/mesh"
)

// The densities that the model takes, in kg/m³.
const (
	airDensity   = 1.293
	waterDensity = 997
)

// Sectors is the number of directions in which the land's roughness is given.
const Sectors = 12

// Drag gives the coefficient that turns the model's wind into the stress on the water.
// The zero value is Garratt's law. Its nodes are the first of the weather's.
type Drag struct {
	Max     float64 // the cap on Garratt's coefficient; 0 for none
	Density float64 // of the air; 0 for the usual
	// Ramp is the one that the wind has been given. The stress is then ramped as the wind is, and not as its square or cube.
	Ramp Ramp
	// Roughness has the land's roughness length in metres, node after node, for winds
	// that blow towards the east and then each 30° further anticlockwise. Nil for none.
	Roughness []float64
	Canopy    []float64 // the share of the stress that reaches the water at each node; nil for all

	storm  tracked
	lonLat []mesh.Point
}

// eye is a storm's place in degrees, and the bearing on which it moves.
type eye struct {
	mesh.Point
	heading float64
}

// tracked is weather that knows where its storm is, if it has one at the time.
type tracked interface{ eyeAt(t float64) *eye }

// bearing is in degrees clockwise from north, on a chart whose degrees are square.
func bearing(from, to mesh.Point) float64 {
	return math.Atan2(math.Remainder(to.X-from.X, 360), to.Y-from.Y) / degree
}

// UsePowell changes to Powell's law wherever w, as it was read, has a storm. It reports whether it ever has.
func (d *Drag) UsePowell(w Source, o Options) bool {
	if rotated, ok := w.(turned); ok {
		w = rotated.onGlobe
	}
	storm, ok := w.(tracked)
	const samples = 1000
	for k := 0; ok && k <= samples; k++ {
		if storm.eyeAt(o.Duration*float64(k)/samples) != nil {
			d.storm, d.lonLat = storm, atNodes(o, o.LonLat)
			return true
		}
	}
	return false
}

// At fills dst with the coefficient at each node.
func (d *Drag) At(dst []float64, air []dg.Air, t float64) {
	share := d.Ramp.At(t)
	if share == 0 {
		clear(dst)
		return
	}
	scale := 1 / share
	if d.Density > 0 {
		scale *= d.Density / airDensity
	}
	var storm *eye
	if d.storm != nil {
		storm = d.storm.eyeAt(t)
	}
	for n, a := range air {
		speed := math.Sqrt(a.WindX*a.WindX+a.WindY*a.WindY) / share
		drag := d.overSea(n, speed, storm)
		if d.Roughness != nil && speed > 0 {
			kept := shelter(d.Roughness[Sectors*n:][:Sectors], a, drag*speed*speed)
			drag = d.overSea(n, kept*speed, storm) * kept * kept
		}
		if d.Canopy != nil {
			drag *= d.Canopy[n]
		}
		dst[n] = scale * drag
	}
}

func (d *Drag) overSea(node int, speed float64, storm *eye) float64 {
	switch {
	case storm != nil:
		return powell(speed, bearing(storm.Point, d.lonLat[node])-storm.heading)
	case d.Max > 0:
		return min(garratt(speed), d.Max)
	}
	return garratt(speed)
}

func garratt(speed float64) float64 { return (0.75 + 0.067*speed) * 1e-3 }

// along interpolates ys, which are given at the rising xs.
func along(x float64, xs, ys []float64) float64 {
	i, j, w := bracket(xs, x)
	return lerp(ys[i], ys[j], w)
}

// powell is the drag that Powell found in the right, rear and left sectors of
// hurricanes, at a place that lies so many degrees clockwise from the storm's heading.
func powell(speed, angle float64) float64 {
	light := garratt(speed)
	right := along(speed, []float64{35, 45}, []float64{min(light, 0.002), 0.003})
	rear := along(speed, []float64{35, 45}, []float64{min(light, 0.002), 0.001})
	left := along(speed, []float64{25, 30, 45}, []float64{min(light, 0.0018), 0.0045, 0.001})
	return along(angle-360*math.Floor(angle/360), []float64{0, 40, 130, 170, 220, 260}, []float64{left, right, right, rear, rear, left})
}

// shelter returns the share of the wind over the sea that is left over rougher land. The
// sea's own roughness follows from the square of the friction velocity, by Charnock's relation.
func shelter(roughness []float64, wind dg.Air, friction2 float64) float64 {
	turn := math.Atan2(wind.WindY, wind.WindX)/(2*math.Pi)*Sectors + Sectors
	sector := int(turn)
	land := lerp(roughness[sector%Sectors], roughness[(sector+1)%Sectors], turn-float64(sector))
	sea := 0.018 / 9.81 * friction2
	if land <= sea || sea == 0 {
		return 1
	}
	return min(max(math.Pow(land/sea, 0.0706)*math.Log(10/land)/math.Log(10/sea), 0), 1)
}
