package main

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Positions are in kilometres east and north of the inlet's mouth.

// channel runs from the sea through the inlet and the bay, and up the river.
var channel = orb.LineString{{0, -2}, {0, 2}, {1.5, 4}, {2.6, 6.5}, {3.2, 9}, {4.8, 11}, {5, 13}}

// outline returns, counter-clockwise, the open sea, the eastern shore, the
// river's head and the western shore.
func outline() []orb.LineString {
	var sea orb.LineString
	for degrees := 180.0; degrees <= 360; degrees += 3 {
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		sea = append(sea, orb.Point{12 * cos, 10 * sin})
	}
	east := round(orb.LineString{{12, 0}, {2, 0}, {0.5, 0.1}, {0.5, 1.2}, {3, 1.2}, {8, 1.1}, {9.8, 3}, {8, 5.6},
		{4.6, 5.8}, {3.3, 7}, {3.7, 8.8}, {5.3, 10.8}, {5.45, 13}})
	west := round(orb.LineString{{4.55, 13}, {4.3, 11.2}, {2.7, 9.2}, {1.9, 7}, {-1, 6.4}, {-5, 7}, {-9, 4.6}, {-9.4, 2},
		{-7, 1.1}, {-3, 1.3}, {-0.5, 1.2}, {-0.5, 0.1}, {-2, 0}, {-12, 0}})
	return []orb.LineString{sea, east, {{5.45, 13}, {4.55, 13}}, west}
}

// round cuts a line's corners off three times, and keeps its ends.
func round(line orb.LineString) orb.LineString {
	for range 3 {
		cut := orb.LineString{line[0]}
		for i, p := range line[1:] {
			cut = append(cut, between(line[i], p, 0.25), between(line[i], p, 0.75))
		}
		line = append(cut, line[len(line)-1])
	}
	return line
}

func between(p, q orb.Point, t float64) orb.Point {
	return orb.Point{p[0] + t*(q[0]-p[0]), p[1] + t*(q[1]-p[1])}
}

// size is the length that edges should have at p.
func size(p orb.Point) float64 {
	fromInlet := 0.33 + 0.17*planar.Distance(p, orb.Point{0, 0.6})
	if p[1] < 0.6 {
		return min(fromInlet, 1.9)
	}
	return min(fromInlet, 0.46+0.2*planar.DistanceFrom(channel, p), 0.85)
}

// depth is in metres: a shelf, a channel that shoals upstream, and a bay whose
// far shores are flats that dry at low water.
func depth(p orb.Point, shore orb.Ring) float64 {
	bed := 4 - 1.7*p[1]
	if p[1] > 0.6 {
		flats := min(1, planar.DistanceFrom(channel, p)/4)
		bed = 2.8 - (1.2+1.9*flats)*math.Exp(-math.Pow(planar.DistanceFrom(shore, p)/1.3, 2))
	}
	thalweg := 8 - 4*min(1, max(0, p[1]/8))
	return bed + max(0, thalweg-bed)*math.Exp(-math.Pow(planar.DistanceFrom(channel, p)/0.8, 2))
}
