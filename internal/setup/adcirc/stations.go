package adcirc

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/mesh"
)

// stations lists the elevation stations in order, and then any velocity stations at other places.
func (im *importer) stations() error {
	sites := slices.Clone(im.run.stations)
	taken := map[mesh.Point]bool{}
	for i, s := range slices.Concat(im.run.stations, im.run.velocities) {
		if at := (mesh.Point{X: s.x, Y: s.y}); !taken[at] {
			if taken[at] = true; i >= len(im.run.stations) {
				sites = append(sites, s)
			}
		}
	}
	if len(sites) == 0 {
		im.say("stations", "none")
		return nil
	}
	text := []byte("name,x,y\n")
	if im.mesh.LonLat {
		text = []byte("name,lon,lat\n")
	}
	locator := mesh.NewLocator(im.mesh.Mesh)
	for i, name := range stationNames(sites) {
		s := sites[i]
		if im.mesh.LonLat && (math.Abs(s.x) > 360 || math.Abs(s.y) > 90) {
			return &input.Error{File: s.file, Line: s.line, Problem: fmt.Sprintf("station %d is at (%g, %g), which is no longitude and latitude", i+1, s.x, s.y), Fix: "give it in degrees, as the mesh is"}
		}
		text = fmt.Appendf(text, "%s,%s,%s\n", input.Cell(name), number(s.x), number(s.y))
		im.admit(locator, s, name)
	}
	im.c.Stations.File = im.beside("stations.csv", text)
	im.say("stations", "%d, in %s", len(sites), im.c.Stations.File)
	return nil
}

// stationNames takes the comments for names where each station has its own, and otherwise numbers them.
func stationNames(sites []site) []string {
	names, seen := make([]string, len(sites)), map[string]bool{"": true}
	named := true
	for i, s := range sites {
		folded := input.Fold(s.text)
		named = named && !seen[folded] && !strings.Contains(folded, "coord") && !strings.HasPrefix(folded, "xe")
		names[i], seen[folded] = s.text, true
	}
	for i := 0; i < len(names) && !named; i++ {
		names[i] = fmt.Sprint("station", i+1)
	}
	return names
}

// admit lets the case run with a station outside the mesh, as ADCIRC does: one
// within a cell or so is moved onto the mesh, and one further off is skipped.
func (im *importer) admit(locator *mesh.Locator, s site, name string) {
	at, inside := locator.Locate(im.mesh.ToMap(s.x, s.y))
	if inside {
		return
	}
	metres, fix := at.Distance, "the case moves it to the nearest point of the mesh"
	if im.mesh.Scale != nil {
		metres *= im.mesh.Scale[im.mesh.Cells[at.Cell][0]]
	}
	if at.Distance <= 2*math.Sqrt(im.mesh.Area(at.Cell)) {
		im.c.Stations.Snap = max(im.c.Stations.Snap, math.Ceil(1.01*max(metres, at.Distance)))
	} else {
		im.c.Stations.Outside, fix = "skip", "the case skips it, so correct its position in the station list"
	}
	im.Warnings = append(im.Warnings, &input.Error{File: s.file, Line: s.line, Fix: fix,
		Problem: fmt.Sprintf("station %s at (%.8g, %.8g) is %.0f m outside the mesh", input.Quote(name), s.x, s.y, metres)})
}
