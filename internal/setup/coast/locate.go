package coast

import (
	"fmt"
	"math"

	"swe-da/internal/format/input"
	"swe-da/internal/numeric/geo"
	"swe-da/mesh"
	"swe-da/stations"
)

func (co *Coast) locateAll(list []listed) error {
	locator := mesh.NewLocator(co.Mesh.Mesh)
	settings := co.Case.Stations
	var moved, beyond []*input.Error
	furthest := 0.0
	for _, s := range list {
		if s.geographic && co.LonLat == nil {
			return faultAt(s.origin, co.placeFix(list, locator), "the station %s has a longitude and latitude, but the mesh is in metres", input.Quote(s.Name))
		}
		if !s.geographic && co.Mesh.LonLat && !onGlobe(s.X, s.Y) {
			return faultAt(s.origin, "give its lon and lat", "the station %s is at x = %g and y = %g, but the mesh is in degrees", input.Quote(s.Name), s.X, s.Y)
		}
		p := co.point(s.X, s.Y, s.geographic)
		at, inside := locator.Locate(p)
		if inside {
			co.addStation(s, p, at, locator)
			continue
		}
		distance := at.Distance * co.scale(co.Mesh.Cells[at.Cell][0])
		outside := faultAt(s.origin, co.slip(s, distance, locator), "the station %s, at (%.8g, %.8g), is %s outside the mesh", input.Quote(s.Name), s.X, s.Y, metres(distance))
		if distance <= settings.Snap {
			outside.Fix = "it is moved to " + co.Locate(co.position(at))
			moved = append(moved, outside)
			co.addStation(s, co.position(at), at, locator)
		} else {
			beyond, furthest = append(beyond, outside), max(furthest, distance)
		}
	}
	co.warnOfSeveral(moved)
	return co.reportOutside(beyond, furthest)
}

// reportOutside refuses or leaves out the stations that are too far outside the mesh to snap to it.
func (co *Coast) reportOutside(beyond []*input.Error, furthest float64) error {
	if len(beyond) == 0 {
		return nil
	}
	first := beyond[0]
	if len(beyond) > 1 {
		first.Problem += fmt.Sprintf(" (%d stations are outside, by up to %s)", len(beyond), metres(furthest))
	}
	if co.Case.Stations.Outside == "skip" && len(co.Stations) > 0 {
		first.Fix = "what is outside is left out"
		co.warn(first)
		return nil
	}
	if first.Fix == "" {
		first.Fix = fmt.Sprintf(`move it, or set stations.snap = %.0f to take the mesh's nearest point, or stations.outside = "skip"`, math.Ceil(furthest*1.01))
	}
	return first
}

func (co *Coast) point(x, y float64, geographic bool) mesh.Point {
	if geographic {
		return co.fromGlobe(x, y)
	}
	return co.Mesh.ToMap(x, y)
}

func (co *Coast) position(at mesh.Location) (p mesh.Point) {
	for i, corner := range co.Mesh.Corners(at.Cell) {
		p.X, p.Y = p.X+at.Weights[i]*corner.X, p.Y+at.Weights[i]*corner.Y
	}
	return p
}

func (co *Coast) addStation(s listed, p mesh.Point, at mesh.Location, locator *mesh.Locator) {
	station := Station{Name: s.Name, Point: p, Places: locator.Touching(p), origin: s.origin,
		Probe: stations.Probe{Cell: at.Cell, Nodes: co.Mesh.Cells[at.Cell], Weights: at.Weights}}
	if len(station.Places) == 0 {
		station.Places = []mesh.Location{at}
	}
	station.X, station.Y = co.Mesh.FromMap(p)
	station.water = co.Model.onWater(station.Probe)
	station.Bed = station.Nodal(co.Model.Config.Depth)
	co.Stations = append(co.Stations, station)
}

// slip is the remedy for whatever seems to have put a station far outside the mesh, or "" for one that is near.
func (co *Coast) slip(s listed, distance float64, locator *mesh.Locator) string {
	degrees := s.geographic || co.Mesh.LonLat
	fits := func(x, y float64, geographic bool) bool {
		if (geographic || co.Mesh.LonLat) && !onGlobe(x, y) {
			return false
		}
		_, inside := locator.Locate(co.point(x, y, geographic))
		return inside
	}
	low, high := co.Mesh.Bounds()
	near := distance < math.Hypot(high.X-low.X, high.Y-low.Y)/50
	switch {
	case near:
		return ""
	case fits(s.Y, s.X, s.geographic):
		return "its two coordinates seem to be swapped: the other way round it is inside"
	case degrees && fits(-s.X, s.Y, s.geographic):
		return "its longitude seems to have the wrong sign: west is negative"
	case degrees && fits(s.X, -s.Y, s.geographic):
		return "its latitude seems to have the wrong sign: south is negative"
	case !degrees && onGlobe(s.X, s.Y) && !co.inDegrees() && (low.X > 360 || low.Y > 90):
		return "if these are degrees, head the columns lon and lat, and set mesh.utm_zone"
	case s.geographic && co.utm != nil:
		return "check its position and mesh.utm_zone"
	}
	return fmt.Sprintf(`the mesh spans %s: move it there, or set stations.outside = "skip"`, co.extent())
}

// placeFix says how to place a mesh on the globe, with the UTM zone that suits the stations if one does.
func (co *Coast) placeFix(list []listed, locator *mesh.Locator) string {
	if co.inDegrees() {
		return `if the mesh is in degrees, set mesh.coordinates = "lonlat"`
	}
	low, high := co.Mesh.Bounds()
	best, nearest := geo.UTM{}, math.Hypot(high.X-low.X, high.Y-low.Y)/10
	list = list[:min(len(list), 50)]
	for number := 1; number <= 60; number++ {
		zone, mean := geo.UTM{Zone: number, South: list[0].Y < 0}, 0.0
		for _, s := range list {
			if math.Abs(geo.Wrap(s.X-float64(6*number-183))) > 30 {
				mean = math.Inf(1)
				break
			}
			x, y := zone.Forward(s.X, s.Y)
			at, _ := locator.Locate(mesh.Point{X: x, Y: y})
			mean += at.Distance / float64(len(list))
		}
		if mean < nearest {
			best, nearest = zone, mean
		}
	}
	if best.Zone == 0 {
		return `set mesh.utm_zone, as in "30N", or give the stations as x and y`
	}
	return fmt.Sprintf(`set mesh.utm_zone; the stations fit the mesh best in zone "%v"`, best)
}

func metres(d float64) string {
	if d >= 1000 {
		return fmt.Sprintf("%.4g km", d/1000)
	}
	return fmt.Sprintf("%.3g m", d)
}
