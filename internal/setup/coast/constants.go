package coast

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/gaugefile"
	"swe-da/internal/format/harmonicfile"
	"swe-da/internal/format/input"
	"swe-da/internal/setup/tide"
	"swe-da/mesh"
	"swe-da/stations"
)

const constantsKey = "observations.constants"

// site is the constants of one gauge, and the standard deviation that the case gives them.
type site struct {
	harmonicfile.Site
	sigma float64
	match string // how it came to its station, if not by name
}

// readConstants turns harmonic constants into series of levels. Each holds only
// what the model can have: the constituents that force it, with the same nodal
// factors and arguments, and their overtides, about the boundaries' mean level
// until [Coast.Screen] has the model's own.
func (co *Coast) readConstants(sources []casefile.Source) error {
	sites, err := co.readSites(sources)
	if err != nil || len(sites) == 0 {
		return err
	}
	byStation, err := co.assignSites(sites)
	if err != nil {
		return err
	}
	forcing, sizes, err := co.forcedWaves()
	if err != nil {
		return err
	}
	times, err := co.settledTimes()
	if err != nil {
		return err
	}
	waves, mean := append(forcing, tide.Overtides(forcing)...), co.meanLevel()
	var unused, lacking []*input.Error
	for i, s := range byStation {
		if s == nil {
			continue
		}
		name := co.Stations[i].Name
		if slices.ContainsFunc(co.Observations, func(o Series) bool { return o.Index == i && o.Quantity == stations.Level }) {
			unused = append(unused, s.fault("to use both, list the station twice under two names", "the station %s has measured levels, so its constants are not used", input.Quote(name)))
			continue
		}
		prediction, used, missing := s.predict(waves, sizes)
		switch {
		case len(used) == 0:
			unused = append(unused, s.fault("force the model with the gauge's constituents, under the same names", "the constants of %s have none of the model's constituents", input.Quote(name)))
			continue
		case len(missing) > 0:
			lacking = append(lacking, s.fault("add them, or force the model without them",
				"the constants of %s lack %s, so that part of the model's tide will count as an error", input.Quote(name), strings.Join(missing, ", ")))
		}
		values := make([]float64, len(times))
		for k, t := range times {
			values[k] = mean + prediction.At(t)
		}
		co.Observations = append(co.Observations, Series{Series: stations.Series{Station: name, Quantity: stations.Level, Times: times, Values: values},
			Index: i, Sigma: s.sigma, Tide: prediction, file: s.File})
		co.gauges = append(co.gauges, fmt.Sprintf("level at %s (harmonic constants%s): %d values of %.4g to %.4g m from %s on, predicted from %d of its %d constituents: %s",
			input.Quote(name), s.match, len(values), slices.Min(values), slices.Max(values), input.FormatDuration(times[0]), len(used), len(s.Constants), strings.Join(used, " ")))
	}
	if len(co.Observations) == 0 {
		return unused[0]
	}
	co.warnOfSeveral(unused)
	co.warnOfSeveral(lacking)
	if co.Case.Weather != nil {
		co.warn(co.Case.Errorf(constantsKey, "calibrate the tide without [weather]", "harmonic constants hold no surge, so the model's will count as an error"))
	}
	return nil
}

func (s *site) fault(fix, format string, args ...any) *input.Error {
	return faultAt(input.Error{File: s.File, Line: s.Line}, fix, format, args...)
}

func (co *Coast) readSites(sources []casefile.Source) ([]site, error) {
	var sites []site
	for _, source := range sources {
		read, warnings, err := harmonicfile.Read(string(source.File), harmonicfile.Options{Units: source.Units, Section: constantsKey})
		if err != nil {
			return nil, place(co.Case, source.Key, err)
		}
		co.warn(warnings...)
		if source.Station != "" {
			if len(read) > 1 {
				return nil, co.Case.Errorf(source.Key, "leave station out", "a station is named for %s, which holds %d places", source.File, len(read))
			}
			read[0].Station, read[0].ID, read[0].Position = source.Station, "", nil
		}
		for _, s := range read {
			sites = append(sites, site{Site: s, sigma: source.Sigma})
		}
	}
	return sites, nil
}

// assignSites returns each station's constants, or nil. They are matched as
// gauge records are, and what is left is matched by position.
func (co *Coast) assignSites(sites []site) ([]*site, error) {
	byStation, names, inFile := make([]*site, len(co.Stations)), co.names(), map[string]int{}
	for _, s := range sites {
		inFile[s.File]++
	}
	var unnamed []*site
	for k := range sites {
		s := &sites[k]
		g := gaugefile.Gauge{Series: stations.Series{Station: cmp.Or(s.Station, s.ID)}, ID: s.ID}
		if inFile[s.File] == 1 {
			g.File = s.File
		}
		matched, _, err := gaugefile.Assign([]gaugefile.Gauge{g}, names, input.Clock{})
		if err != nil || g.Station == "" && s.Position != nil {
			unnamed = append(unnamed, s)
			continue
		}
		i := slices.Index(names, matched[0].Station)
		if other := byStation[i]; other != nil {
			return nil, s.fault("remove one of the two", "the station %s already has constants, from %s", input.Quote(names[i]), other.File)
		}
		if byStation[i] = s; s.Geographic {
			g.File, g.Position = s.File, s.Position
			co.checkPosition(g, co.Stations[i])
		}
	}
	list, err := co.listStations()
	if err != nil {
		return nil, err
	}
	strays := co.assignByPosition(unnamed, list, byStation)
	if len(strays) == len(sites) {
		return nil, strays[0]
	}
	co.warnOfSeveral(strays)
	return byStation, nil
}

// assignByPosition pairs sites with the stations that have none, by where they
// are listed and the closest first. It returns a warning for each site that is left.
func (co *Coast) assignByPosition(sites []*site, list []listed, byStation []*site) (strays []*input.Error) {
	const rounding = 1000 // m; positions are often given to a minute of arc
	type pair struct {
		site     *site
		station  int
		distance float64
	}
	places := map[string]mesh.Point{}
	for _, s := range list {
		places[s.Name] = co.point(s.X, s.Y, s.geographic)
	}
	var pairs []pair
	for _, s := range sites {
		if s.Position == nil || s.Geographic && co.LonLat == nil {
			continue
		}
		p, nearest := co.point(s.Position[0], s.Position[1], s.Geographic), pair{distance: math.Inf(1)}
		for i, station := range co.Stations {
			q := places[station.Name]
			if d := math.Hypot(p.X-q.X, p.Y-q.Y) * co.scale(station.Nodes[0]); d < nearest.distance && byStation[i] == nil {
				nearest = pair{s, i, d}
			}
		}
		if nearest.distance <= rounding {
			pairs = append(pairs, nearest)
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.distance, b.distance) })
	for _, p := range pairs {
		if byStation[p.station] == nil {
			byStation[p.station] = p.site
			p.site.match = fmt.Sprintf(" of %s, %s away", filepath.Base(p.site.File), metres(p.distance))
		}
	}
	for _, s := range sites {
		if !slices.Contains(byStation, s) {
			strays = append(strays, co.straySite(s))
		}
	}
	return strays
}

func (co *Coast) straySite(s *site) *input.Error {
	name := cmp.Or(s.Station, s.ID)
	fix := `write constants = { file = "…", station = "…" }, or put the station's name in the file's name`
	switch {
	case input.Nearest(name, co.names()) != "":
		fix = input.Suggest(name, co.names())
	case s.Position != nil:
		fix = fmt.Sprintf("add a station at (%.8g, %.8g)", s.Position[0], s.Position[1])
	}
	if name == "" {
		return s.fault(fix, "these constants belong to no station, so they cannot be used")
	}
	return s.fault(fix, "the list of stations has no %s, so its constants cannot be used", input.Quote(name))
}

// forcedWaves lists the constituents that drive the model, with each one's
// largest amplitude on a boundary. Where none does, it lists all that are known.
func (co *Coast) forcedWaves() (waves []tide.Forced, sizes map[string]float64, err error) {
	c, sizes := co.Case, map[string]float64{}
	for _, boundary := range co.Model.Config.Boundaries {
		for _, w := range boundary.Tide {
			name := tide.Canonical(w.Name)
			if name == "" {
				return nil, nil, c.Errorf(constantsKey, `give it a name, such as name = "M2"`, "the constituent %s on %q has no name to match the constants by", label(w), boundary.Name)
			}
			if !slices.ContainsFunc(waves, func(old tide.Forced) bool { return old.Name == name }) {
				waves = append(waves, co.forcedWave(tide.Wave{Name: name, Frequency: w.Frequency}))
			}
			if boundary.Kind != dg.Discharge {
				sizes[name] = max(sizes[name], slices.Max(w.Amplitude))
			}
		}
	}
	if len(waves) > 0 {
		return waves, sizes, nil
	}
	if c.Time.Start.IsZero() {
		return nil, nil, c.Errorf(constantsKey, "add time.start, or a tide on a boundary", "harmonic constants need a date, or constituents that force the model")
	}
	co.warn(c.Errorf(constantsKey, "force the model with constituents, to compare like with like",
		"no boundary lists constituents, so the gauges' whole tide is predicted, and any surge in the model will count as an error"))
	for _, name := range tide.Names() {
		if frequency, _ := tide.Frequency(name); frequency > math.Pi/86400 {
			waves = append(waves, co.forcedWave(tide.Wave{Name: name, Frequency: frequency}))
		}
	}
	return waves, sizes, nil
}

// forcedWave gives a wave the nodal factor and the argument that the boundaries have.
func (co *Coast) forcedWave(wave tide.Wave) tide.Forced {
	c, relative := co.Case, ""
	for i, boundary := range c.Boundaries {
		for k, given := range boundary.Tide {
			key := fmt.Sprintf("boundary.%d.tide.%d", i, k)
			switch {
			case tide.Canonical(given.Name) != wave.Name || given.Greenwich:
			case given.Argument != 0 || given.Factor != 0:
				return tide.Forced{Wave: wave, Factor: cmp.Or(given.Factor, 1), Argument: given.Argument * degree}
			default:
				relative = cmp.Or(relative, key)
			}
		}
	}
	factor, argument, known := tide.Astronomy(wave.Name, c.Time.Start, c.Time.Start)
	if c.Time.Start.IsZero() || !known {
		return tide.Forced{Wave: wave, Factor: 1} // with no date, the boundary's phases are Greenwich lags as they stand
	}
	if relative != "" {
		co.warn(c.Errorf(relative, "add greenwich = true, if the boundary's is one too", "the phase of %s counts from time.start, and those of %s are Greenwich lags", wave.Name, constantsKey))
	}
	return tide.Forced{Wave: wave, Factor: factor, Argument: argument}
}

// predict takes the site's constants for the model's waves. It names those that
// it found, and those that it lacks of the waves that matter on the boundaries.
func (s *site) predict(waves []tide.Forced, sizes map[string]float64) (p tide.Prediction, used, missing []string) {
	largest := 0.0
	for _, size := range sizes {
		largest = max(largest, size)
	}
	for _, wave := range waves {
		term := tide.Term{Forced: wave}
		if i := slices.IndexFunc(s.Constants, func(c harmonicfile.Constant) bool { return tide.Canonical(c.Name) == wave.Name }); i >= 0 {
			term.Amplitude, term.Lag, used = s.Constants[i].Amplitude, s.Constants[i].Phase*degree, append(used, wave.Name)
		} else if sizes[wave.Name] > largest/20 {
			missing = append(missing, wave.Name)
		}
		p = append(p, term)
	}
	return p, used, missing
}

// meanLevel is the level about which the model's tide swings.
func (co *Coast) meanLevel() float64 {
	sum, n := 0.0, 0.0
	for i, b := range co.Model.Config.Boundaries {
		if b.Kind != dg.Discharge {
			sum, n = sum+(co.Model.spans[i].low+co.Model.spans[i].high)/2, n+1
		}
	}
	if n == 0 {
		return slices.Min(co.Model.Level)
	}
	return sum / n
}

// settledTimes lists the times at which constants are predicted.
func (co *Coast) settledTimes() ([]float64, error) {
	c, from := co.Case, co.Settled()
	step := c.Time.Step.Seconds()
	every := step * max(1, math.Round(cmp.Or(c.Observations.Every.Seconds(), 3600)/step))
	if n := co.End() / every * float64(len(co.Stations)); n > maxTwinValues {
		return nil, c.Errorf("observations.every", "make it longer", "the constants would be predicted %.0f times, and the limit is %d", n, maxTwinValues)
	}
	var times []float64
	for k := math.Floor(from/every) + 1; k*every <= co.End()*(1+1e-12); k++ {
		times = append(times, k*every)
	}
	if len(times) == 0 {
		return nil, c.Errorf(constantsKey, "lengthen time.duration to a day or more beyond that", "the run ends before its tide has settled, at %s, and can be compared with harmonic constants", input.FormatDuration(from))
	}
	return slices.Clip(times), nil
}
