package adcirc

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"time"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
	"swe-da/internal/setup/field"
	"swe-da/internal/setup/weather"
)

// lostWind says why a case has no weather, although the run has.
type lostWind string

func (l lostWind) Error() string { return string(l) }

func (im *importer) weather() error {
	nws := im.setting("NWS").code()
	size := max(nws, -nws)
	if size%1000 >= 100 {
		im.loseSetting("NWS", "the stress of waves", "the model has none")
	}
	if size >= 1000 {
		im.loseSetting("NWS", "sea ice", "the wind's drag is that of open water")
	}
	w := &casefile.Weather{}
	var err error
	switch kind := im.run.wind(); {
	case kind == 0:
		err = lostWind("")
	case kind <= 7:
		err = im.plainWind(w)
	case kind == 8 || kind == 19 || kind == 20:
		err = im.track(w)
	case kind == 12 || kind == 29 || kind == 30:
		err = im.owi(w)
	default:
		err = lostWind("we do not read this kind of file")
	}
	if lost, ok := errors.AsType[lostWind](err); ok {
		im.loseWind(lost)
		return nil
	} else if err != nil {
		return err
	}
	if im.isHot() {
		w.Outside = "calm"
	}
	w.Ramp, w.RampStart = im.ramp(weatherRamp)
	if w.RampStart > 0 && im.setting("NRAMP").code() == weatherDelay && !im.isHot() {
		im.lose(im.setting("DRAMP").line, "the air is calm until then", "the negative ramp with which ADCIRC reverses the weather before DUnRampMete, at %v", w.RampStart)
	}
	im.c.Weather, im.longestStep = w, min(im.longestStep, stormStep)
	return im.stress(w)
}

func (im *importer) loseWind(why lostWind) {
	if why != "" {
		im.loseSetting("NWS", "wind and air pressure", string(why)+", so the case has NO WIND: add [weather] with a series, a grid or a storm's track")
	}
	for _, name := range []string{field.Roughness, field.RoughnessDecay, field.Canopy} {
		if a, used := im.attributes[name]; used {
			im.omit(a.line, "the case has no wind", "the nodal attribute %s", name)
		}
	}
}

// windFile returns the path of a file that the weather needs.
func (im *importer) windFile(name string, inDegrees bool) (string, error) {
	path, found := find(im.dir, name)
	switch {
	case inDegrees && !im.mesh.LonLat:
		return "", lostWind("the mesh is not in degrees")
	case !found:
		return "", lostWind("there is no " + name)
	}
	return path, nil
}

// windDate reads a year, a month, a day and an hour, and returns the date of the cold start.
func (im *importer) windDate(s setting) (time.Time, error) {
	year := s.code()
	if im.run.wind() == 3 && year >= 0 && year < 100 {
		year = 1950 + (year+50)%100
	}
	date := time.Date(year, time.Month(s.at(1)), int(s.at(2)), int(s.at(3)), 0, 0, 0, time.UTC)
	if len(s.values) < 4 || date.Year() < 1800 || date.Year() > 3000 || date.Day() != int(s.at(2)) || int(date.Month()) != int(s.at(1)) {
		return date, im.fault(s.line, "give the year, month, day and hour of the cold start", "NWS = %d needs a date on this line", im.setting("NWS").code())
	}
	return after(date, im.startTime()), nil
}

func (im *importer) windInterval(s setting, place int) (float64, error) {
	if v := s.at(place); v > 0 {
		return v, nil
	}
	return 0, im.fault(s.line, "give WTIMINC in seconds", "NWS = %d needs the interval of its records as value %d of this line", im.setting("NWS").code(), place+1)
}

// plainWind carries over NWS 1 to 7.
func (im *importer) plainWind(w *casefile.Weather) error {
	path, err := im.windFile("fort.22", false)
	if err != nil {
		return err
	}
	kind, s := im.run.wind(), im.setting("WTIMINC")
	w.File, w.Fort22 = casefile.Path(path), &casefile.Fort22{NWS: max(kind, 2)}
	if kind == 3 {
		if im.c.Time.Start, err = im.windDate(s); err != nil {
			return err
		}
		im.c.Time.Start, s = after(im.c.Time.Start, 60*s.at(4)+s.at(5)), im.setting("NWLAT")
	}
	place, first := 0, 0.0
	if w.Fort22.Gridded() {
		if place = 6; len(s.values) < 7 || min(s.at(0), s.at(1)) < 2 || min(s.at(4), s.at(5)) <= 0 {
			return im.fault(s.line, "give NWLAT, NWLON, WLATMAX, WLONMIN, WLATINC, WLONINC and WTIMINC", "NWS = %d needs its grid on this line", kind)
		}
		*w.Fort22 = casefile.Fort22{NWS: kind, Rows: s.code(), Columns: int(s.at(1)), North: s.at(2), West: s.at(3), DY: s.at(4), DX: s.at(5)}
	}
	if kind == 1 { // a record for each of ADCIRC's steps, from the first on
		s, w.Outside = im.setting("DTDP"), "calm"
		first = s.value()
	}
	interval, err := im.windInterval(s, place)
	if err != nil {
		return err
	}
	if kind != 3 {
		w.Interval = casefile.Duration(interval)
	}
	if im.isHot() && (im.setting("NWS").code() < 0 || kind == 1 || kind == 6) {
		if im.hot.source == "" {
			span, err := weather.Fort22Span(path, weather.Fort22(*w.Fort22), im.mesh, interval)
			if err != nil {
				return err
			}
			im.guessHotStart(im.duration()-span-first, windGuess)
		}
		first += im.hot.at
	}
	if first != 0 {
		w.First = new(casefile.Duration(first))
	}
	im.say("weather", "from fort.22, every %v", casefile.Duration(interval))
	return nil
}

const windGuess = "if the winds end with the run (a guess: copy the hot start file into the folder to settle it)"

// track carries over NWS 8, 19 and 20.
func (im *importer) track(w *casefile.Weather) error {
	path, err := im.windFile("fort.22", true)
	if err != nil {
		return err
	}
	s := im.setting("WTIMINC")
	if im.c.Time.Start, err = im.windDate(s); err != nil {
		return err
	}
	date, firstHour, lastHour, err := weather.ATCFSpan(path)
	if err != nil {
		return err
	}
	w.Track = casefile.Path(path)
	if im.run.wind() == 8 {
		im.say("weather", "ADCIRC's Holland storm on the track in fort.22; the run starts at %s", im.c.Time.Start.Format(time.RFC3339))
		return im.vortex(w, s)
	}
	// ADCIRC counts the rows' hours from the start of its own run, whatever their dates and that in fort.15.
	zero := after(date, -firstHour)
	im.guessHotStart(zero.Sub(im.c.Time.Start).Seconds(), "by the track's first date")
	im.guessHotStart(im.duration()-lastHour, windGuess)
	if start := after(zero, -im.hot.at); !start.Equal(im.c.Time.Start) {
		im.omit(s.line, "as in ADCIRC, the track's hours count from the start of the run, which by the track's dates is "+start.Format(time.RFC3339), "the date %s", im.c.Time.Start.Format(time.RFC3339))
		im.c.Time.Start = start
	}
	if w.First = new(casefile.Duration(im.hot.at + firstHour)); firstHour > 0 {
		w.Outside = "calm"
	}
	im.loseSetting("NWS", "an asymmetric vortex, fitted to the wind radii", "a symmetric Holland storm follows the track, so the surge may differ by tenths of its height")
	im.say("weather", "a Holland storm on the track in fort.22; the run starts at %s", im.c.Time.Start.Format(time.RFC3339))
	return nil
}

// vortex carries over the settings of NWS 8.
func (im *importer) vortex(w *casefile.Weather, s setting) (err error) {
	const list = "nws08Control"
	if s.at(5) < 0.1 || s.at(5) > 2 {
		return im.fault(s.line, "give the date, the storm's number and BLAdj, which is about 0.9", "the boundary layer's factor is %g", s.at(5))
	}
	is := func(key, word string) bool { return strings.EqualFold(im.run.option(list, key).text, word) }
	w.NWS8 = &casefile.NWS8{
		BoundaryLayer: s.at(5), Inflow: im.run.option(list, "useInflow").on(), TrueBearings: im.run.option(list, "thetaLatDep").on(),
		ExactB: is("BCalc", "exact"), LinChavas: is("backgroundWindModel", "LC12"),
	}
	for _, o := range []struct {
		key   string
		known []string // ADCIRC's default first
	}{{"vortexModel", []string{"Holland"}}, {"backgroundWindModel", []string{"radialVelocityWeighted", "LC12"}}, {"BCalc", []string{"limited", "exact"}}} {
		if given := im.run.option(list, o.key); given.text != "" && !containsFold(o.known, given.text) {
			im.lose(given.line, "the case has ADCIRC's default, "+o.known[0], "%s = %s", o.key, given.text)
		}
	}
	factor, err := im.run.number(list, "WindMultiplier", 1, 0.01, 8)
	if err != nil {
		return err
	}
	minutes, err := im.run.number(list, "windspeed_averaging_minute", 1, 1, 60)
	if minutes != 1 {
		factor /= weather.ToTenMinute
	}
	if factor != 1 {
		w.WindFactor = tidy(factor)
	}
	return err
}

// owiControl is the fort.22 of a run with OWI winds.
type owiControl struct {
	grids  []casefile.Nest
	blanks int // calm records before the first, or if negative, records to skip
	factor float64
}

func (im *importer) readOWIControl() (c owiControl, err error) {
	path, err := im.windFile("fort.22", true)
	if err != nil {
		return c, err
	}
	s, err := scan.Open(path, input.MaxTyped)
	if err != nil {
		return c, err
	}
	s.Need("NWSET")
	sets := s.Int(0, "NWSET, the number of OWI grids")
	if sets == 0 || sets > 3 || sets < -100 {
		s.Fail("give 1 to 3, or minus the number of grids whose files are listed below", "NWSET is %d", sets)
	}
	s.Need("NWBS")
	c.blanks = s.Int(0, "NWBS, the number of blank records")
	s.Need("DWM")
	if c.factor = s.Float(0, "DWM, the wind's multiplier"); c.factor <= 0 || c.factor > 10 {
		s.Fail("give a factor near 1", "DWM, the wind's multiplier, is %g", c.factor)
	}
	names := [][2]string{{"fort.221", "fort.222"}, {"fort.223", "fort.224"}, {"fort.217", "fort.218"}}[:min(max(sets, 0), 3)]
	for i := 0; i < -sets && s.Need("the files of each grid"); i++ {
		words := strings.Fields(strings.NewReplacer(",", " ", `"`, " ", "'", " ").Replace(s.Text))
		if len(words) < 2 {
			s.Fail("name the file of pressures, and then that of winds", "the line %s does not name two files", s.Quoted())
			break
		}
		names = append(names, [2]string{words[0], words[1]})
	}
	if !s.OK() {
		return c, s.Err()
	}
	for _, pair := range names {
		var paths [2]string
		for i, name := range pair {
			if paths[i], err = im.windFile(filepath.FromSlash(name), true); err != nil {
				return c, err
			}
		}
		c.grids = append(c.grids, casefile.Nest{File: casefile.Path(paths[1]), Pressure: casefile.Path(paths[0])})
	}
	return c, nil
}

// owi carries over NWS 12, and the grids of NWS 29 and 30. ADCIRC counts their records, and does not read their dates.
func (im *importer) owi(w *casefile.Weather) error {
	control, err := im.readOWIControl()
	if err != nil {
		return err
	}
	s := im.setting("WTIMINC")
	interval, err := im.windInterval(s, map[int]int{29: 6, 30: 7}[im.run.wind()])
	if err != nil {
		return err
	}
	dates, err := weather.OWIDates(string(control.grids[0].Pressure))
	if err != nil {
		return err
	}
	first, span := float64(control.blanks)*interval, float64(len(dates)-1)*interval
	if im.setting("NWS").code() < 0 {
		im.guessHotStart(im.duration()-first-span, windGuess)
		first += im.hot.at
	}
	w.File, w.Pressure, w.Outside = control.grids[0].File, control.grids[0].Pressure, "calm"
	w.Nests = append(w.Nests, control.grids[1:]...)
	if im.c.Time.Start = after(dates[0], -first); control.factor != 1 {
		w.WindFactor = control.factor
	}
	for i, date := range dates {
		if math.Abs(date.Sub(dates[0]).Seconds()-float64(i)*interval) > 1 {
			w.Interval = casefile.Duration(interval)
			im.warn(s.line, "they are taken that far apart, as in ADCIRC; check WTIMINC", "WTIMINC is %g s, but the dates of the OWI records are not that far apart", interval)
			break
		}
	}
	if end := first + span; end < im.duration()*(1-1e-9) {
		im.warn(s.line, "the air is calm after that, as in ADCIRC", "the OWI winds end at %v, and the run at %v", casefile.Duration(end), casefile.Duration(im.duration()))
	}
	if im.run.wind() != 12 {
		im.loseSetting("NWS", "a vortex set into the OWI winds", "the case has the OWI winds alone, and NO STORM but theirs")
	}
	im.say("weather", "OWI winds on %s; the run starts at %s", scan.Plural(len(control.grids), "grid"), im.c.Time.Start.Format(time.RFC3339))
	return nil
}

// stress carries over what stands between the wind and its stress.
func (im *importer) stress(w *casefile.Weather) (err error) {
	const list = "metControl"
	w.InvertedBarometer = im.run.option(list, "invertedBarometerOnElevationBoundary").on()
	if w.MaxDrag, err = im.run.number(list, "WindDragLimit", 0.0035, 1e-6, math.MaxFloat64); err != nil {
		return err
	}
	w.MaxDrag = min(w.MaxDrag, 0.1) // which no wind reaches
	if w.Fort22 != nil && (w.Fort22.NWS == 2 || w.Fort22.NWS == 7) {
		return nil // the file holds the stress itself
	}
	if w.AirDensity, err = im.run.number(list, "rhoAir", 0, 0.5, 2); err != nil {
		return err
	}
	switch law := im.run.option(list, "DragLawString"); strings.ToLower(law.text) {
	case "", "default", "garratt":
	case "powell":
		if w.Fort22 == nil { // in whose files ADCIRC does not look for an eye
			w.Drag = "powell"
		}
	default:
		im.lose(law.line, "Garratt's law is used", "DragLawString = %s", law.text)
	}
	w.Canopy = im.attributes[field.Canopy].asField()
	if a, used := im.attributes[field.Roughness]; used {
		w.Roughness, w.RoughnessDecay = casefile.Path(a.path), im.attributes[field.RoughnessDecay].asField()
		im.lose(a.line, "the depth at rest is used, so flooded land shelters a little more than in ADCIRC", "the fall of the land's roughness as it floods")
	}
	im.say("wind drag", "%s", describeDrag(w))
	return nil
}

func describeDrag(w *casefile.Weather) string {
	text := fmt.Sprintf("Garratt's, up to %g", w.MaxDrag)
	if w.Drag == "powell" {
		text = "Powell's in a storm, else " + text
	}
	if w.Roughness != "" {
		text += "; directional roughness"
	}
	if w.Canopy != nil {
		text += "; canopy"
	}
	return text
}
