package coast

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"swe-da/dg"
	"swe-da/internal/format/input"
	"swe-da/mesh"
	"swe-da/stations"
)

// Station is a gauge in its place.
type Station struct {
	Name  string
	X, Y  float64    // in the mesh file's coordinates
	Point mesh.Point // on the mesh's map
	stations.Probe
	// Places holds its place in every cell that it touches. Probe is the first.
	Places  []mesh.Location
	Holdout bool
	Bed     float64 // the model's depth below datum there

	water  stations.Probe // where its level is read
	origin input.Error    // where it is listed
}

// ProbeOf returns where the station reads a quantity.
func (s *Station) ProbeOf(q stations.Quantity) stations.Probe {
	if q == stations.Level {
		return s.water
	}
	return s.Probe
}

// onWater moves the weights of a probe in a cell of the shore to the corners that start wet.
// In the coastal scheme the level of dry land does not follow the tide, and would damp the station's.
func (p *Physics) onWater(probe stations.Probe) stations.Probe {
	wet, total := probe, 0.0
	for corner, node := range probe.Nodes {
		if p.Config.Depth[node]+p.Level[node] <= 0 {
			wet.Weights[corner] = 0
		}
		total += wet.Weights[corner]
	}
	if p.Config.Scheme == dg.Paper || total < 1e-6 || wet == probe {
		return probe
	}
	floats.Scale(1/total, wet.Weights[:])
	return wet
}

// listed is a station as the user gave it.
type listed struct {
	stations.Station
	geographic bool
	origin     input.Error
}

// faultAt describes a fault at the place where a station is listed.
func faultAt(origin input.Error, fix, format string, args ...any) *input.Error {
	origin.Problem += fmt.Sprintf(format, args...)
	origin.Fix = fix
	return &origin
}

func (co *Coast) readStations() error {
	list, err := co.listStations()
	if err != nil {
		return err
	}
	if len(list) > 0 {
		if err := co.locateAll(list); err != nil {
			return err
		}
	}
	c := co.Case
	for _, name := range c.Stations.Holdout {
		i, err := co.station("stations.holdout", name, list)
		if err != nil {
			return err
		}
		if i >= 0 {
			co.Stations[i].Holdout = true
		}
	}
	if len(co.Stations) == 0 && c.Observations != nil {
		return c.Errorf("observations", "add [stations] with a file of name,x,y or name,lon,lat", "there are observations, but no stations to say where they were made")
	}
	return nil
}

// listStations gathers those of the file and those of the case.
func (co *Coast) listStations() ([]listed, error) {
	c := co.Case
	var list []listed
	if c.Stations.File != "" {
		read, err := stations.Read(string(c.Stations.File))
		if err != nil {
			return nil, err
		}
		for _, s := range read.Stations {
			list = append(list, listed{s, read.Geographic, input.Error{File: read.File, Line: s.Line}})
		}
	}
	taken := map[string]bool{}
	for _, s := range list {
		taken[strings.ToLower(s.Name)] = true
	}
	for i, p := range c.Stations.Points {
		s := listed{stations.Station{Name: input.Name(p.Name)}, p.Lon != nil, *c.Errorf(fmt.Sprintf("stations.points.%d", i), "", "")}
		if s.geographic {
			s.X, s.Y = *p.Lon, *p.Lat
		} else {
			s.X, s.Y = *p.X, *p.Y
		}
		if s.Name == "" || taken[strings.ToLower(s.Name)] {
			return nil, faultAt(s.origin, "give each station a name of its own", "the name %s is empty or taken", input.Quote(s.Name))
		}
		taken[strings.ToLower(s.Name)] = true
		list = append(list, s)
	}
	return list, nil
}

// station finds a name that the case gives at key. It returns -1 for a station that was skipped.
func (co *Coast) station(key, name string, list []listed) (int, error) {
	names := co.names()
	if i := slices.Index(names, name); i >= 0 {
		return i, nil
	}
	same := func(other string) bool { return strings.EqualFold(other, input.Name(name)) }
	if i := slices.IndexFunc(names, same); i >= 0 || slices.ContainsFunc(list, func(s listed) bool { return same(s.Name) }) {
		return i, nil
	}
	return -1, co.Case.Errorf(key, input.Suggest(name, names), "%s names %s, which is no station", section(key), input.Quote(name))
}

// perStation spreads a table of values by name over the stations.
func (co *Coast) perStation(key string, table map[string]float64) ([]float64, error) {
	values := make([]float64, len(co.Stations))
	for _, name := range slices.Sorted(maps.Keys(table)) {
		i, err := co.station(key, name, nil)
		if err != nil {
			return nil, err
		}
		values[i] = table[name]
	}
	return values, nil
}

func (co *Coast) names() []string {
	names := make([]string, len(co.Stations))
	for i, s := range co.Stations {
		names[i] = s.Name
	}
	return names
}
