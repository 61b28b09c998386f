package coast

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/gaugefile"
	"swe-da/internal/format/input"
	"swe-da/internal/setup/quality"
	"swe-da/internal/setup/tide"
	"swe-da/stations"
)

// maxTwinValues is the most observations that a truth may be asked for.
const maxTwinValues = 100_000_000

// Series is the observations of one quantity at one station, after the start and
// up to the End. Values from files are in SI units and on the model's datum, and
// have passed the checks that need no model.
type Series struct {
	stations.Series
	Index  int     // of its station
	Sigma  float64 // 0 where the case gives none, and it is to be estimated
	Offset float64 // added to a twin's values: truth.offsets less observations.offsets
	// Tide is what the values were predicted from, where the gauge is known by its
	// harmonic constants. Such values have no datum, no weather and no noise.
	Tide tide.Prediction

	file string
}

// quantities lists what a case's word for a quantity stands for.
func quantities(word string) []stations.Quantity {
	if word == "velocity" {
		return []stations.Quantity{stations.U, stations.V}
	}
	return []stations.Quantity{stations.Quantity(word)}
}

func isHeight(q stations.Quantity) bool { return q == stations.Level || q == stations.Depth }

func (co *Coast) assimilates() bool {
	return co.Case.Assimilation != nil && len(co.Case.Assimilation.Methods) > 0
}

func (co *Coast) readObservations() error {
	co.Quality = quality.Defaults()
	o := co.Case.Observations
	if o == nil {
		return nil
	}
	q, s := o.Quality, &co.Quality
	s.Spike, s.Background, s.Dry = *cmp.Or(q.Spike, &s.Spike), *cmp.Or(q.Background, &s.Background), *cmp.Or(q.Dry, &s.Dry)
	if q.Flat != nil {
		s.Flat = q.Flat.Seconds()
	}
	read := co.planTwin
	if !co.Twin() {
		s.Thin, read = o.Every.Seconds(), co.readFiles
	}
	offsets, err := co.perStation("observations.offsets", o.Offsets)
	if err != nil {
		return err
	}
	if err := read(offsets); err != nil {
		return err
	}
	return co.checkUsable()
}

// planTwin lists the times at which the truth is observed.
func (co *Coast) planTwin(known []float64) error {
	c, o := co.Case, co.Case.Observations
	offsets, err := co.perStation("truth.offsets", c.Truth.Offsets)
	if err != nil {
		return err
	}
	every, last := c.Steps(o.Every), c.Steps(casefile.Duration(co.End()))
	if n := last / every * len(co.Stations); n > maxTwinValues {
		return c.Errorf("observations.every", "make it longer", "the truth would be observed %d times, and the limit is %d", n, maxTwinValues)
	}
	var times []float64
	for k := every; k <= last; k += every {
		times = append(times, float64(k)*c.Time.Step.Seconds())
	}
	for i, s := range co.Stations {
		for _, q := range quantities(o.Quantity) {
			series := Series{Series: stations.Series{Station: s.Name, Quantity: q, Times: times}, Index: i, Sigma: o.Sigma}
			if isHeight(q) {
				series.Offset = offsets[i] - known[i]
			}
			co.Observations = append(co.Observations, series)
		}
	}
	return nil
}

// readFiles reads the series, and then the harmonic constants.
func (co *Coast) readFiles(offsets []float64) error {
	var series, constants []casefile.Source
	for _, source := range co.Case.Observations.AllSources() {
		files, err := co.filesOf(source)
		if err != nil {
			return err
		}
		if source.Harmonic {
			constants = append(constants, files...)
		} else {
			series = append(series, files...)
		}
	}
	unusable, err := co.readGauges(series, offsets)
	if err != nil {
		return err
	}
	if err := co.readConstants(constants); err != nil {
		return err
	}
	if len(co.Observations) == 0 && unusable != nil && co.assimilates() {
		return unusable
	}
	return nil
}

// filesOf returns a source for each file in a folder, less hidden files and notes. A file stands for itself.
func (co *Coast) filesOf(source casefile.Source) ([]casefile.Source, error) {
	folder := string(source.File)
	if info, err := os.Stat(folder); err != nil || !info.IsDir() {
		return []casefile.Source{source}, nil
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, place(co.Case, source.Key, err)
	}
	var files []casefile.Source
	for _, entry := range entries {
		if !entry.IsDir() && !notData.MatchString(entry.Name()) {
			source.File = casefile.Path(filepath.Join(folder, entry.Name()))
			files = append(files, source)
		}
	}
	if len(files) == 0 {
		return nil, co.Case.Errorf(source.Key, "put the gauges' files in it", "the folder %q has no files", folder)
	}
	return files, nil
}

// notData matches what editors, file managers and publishers leave beside data.
var notData = regexp.MustCompile(`(?i)^(\.|~\$|readme|licen[cs]e|thumbs\.db$|desktop\.ini$)|(~|\.md|\.pdf)$`)

// readGauges adds the series of the sources. It also returns why the first that is of no use is so.
func (co *Coast) readGauges(sources []casefile.Source, offsets []float64) (unusable *input.Error, err error) {
	c := co.Case
	var gauges []gaugefile.Gauge
	sigmas := map[string]float64{} // by file
	for _, source := range sources {
		read, err := co.readSource(source)
		if err != nil {
			return nil, err
		}
		gauges, sigmas[string(source.File)] = append(gauges, read...), source.Sigma
	}
	k := input.Clock{Start: c.Time.Start, Section: "observations"}
	gauges, warnings, err := gaugefile.Assign(gauges, co.names(), k)
	if err != nil {
		return nil, err
	}
	co.warn(warnings...)
	index := map[string]int{}
	for i, s := range co.Stations {
		index[s.Name] = i
	}
	var outside, empty, gaps []*input.Error
	for _, g := range gauges {
		co.gauges = append(co.gauges, g.Describe(k))
		co.checkPosition(g, co.Stations[index[g.Station]])
		gaps = append(gaps, co.gaps(g, k)...)
		if len(g.Times) == 0 {
			empty = append(empty, noValues(g))
		} else if !co.keep(g, index[g.Station], sigmas[g.File], offsets) {
			outside = append(outside, co.outsideRun(g, k))
		}
	}
	co.warnOfSeveral(gaps)
	co.warnOfSeveral(outside) // the reader has warned of the empty ones
	return cmp.Or(slices.Concat(outside, empty)...), nil
}

// readSource reads one file, and brings its levels to the model's datum.
func (co *Coast) readSource(source casefile.Source) ([]gaugefile.Gauge, error) {
	c, table := co.Case, source.Key
	if table == "observations.file" || !c.Given(table+".timezone") && c.Observations.Timezone != "" {
		table = "observations"
	}
	k, err := clock(c, table, source.Timezone, source.DateOrder)
	if err != nil {
		return nil, err
	}
	wanted := quantities(source.Quantity)
	gauges, warnings, err := gaugefile.Read(string(source.File), gaugefile.Options{
		Clock: k, Units: source.Units, Quantity: wanted[0], Station: cmp.Or(source.Series, source.Station), KeepFlagged: c.Observations.KeepFlagged,
		Columns: input.Columns(source.Columns), End: co.End()})
	if err != nil {
		return nil, place(c, source.Key, err)
	}
	co.warn(warnings...)
	if c.Given("observations.quantity") || c.Given(source.Key+".quantity") {
		if gauges, err = co.only(gauges, wanted, source); err != nil {
			return nil, err
		}
	}
	for i := range gauges {
		g := &gauges[i]
		if source.Series != "" && source.Station != "" {
			g.Station, g.ID = source.Station, ""
		}
		if g.Quantity == stations.Level {
			shift(g.Values, *source.Datum)
		}
	}
	return gauges, nil
}

// only keeps the quantities that the case asks for.
func (co *Coast) only(gauges []gaugefile.Gauge, wanted []stations.Quantity, source casefile.Source) ([]gaugefile.Gauge, error) {
	kept := slices.DeleteFunc(slices.Clone(gauges), func(g gaugefile.Gauge) bool { return !slices.Contains(wanted, g.Quantity) })
	if len(kept) == 0 && len(gauges) > 0 {
		return nil, co.Case.Errorf(source.Key, "change the quantity, or leave it out to take what the file has",
			"the case asks for %s, but %s holds %s", source.Quantity, source.File, gauges[0].Quantity)
	}
	return kept, nil
}

func shift(values []float64, by float64) {
	for i := range values {
		values[i] += by
	}
}

// keep adds the part of a record that lies within the run, and reports whether there is any.
func (co *Coast) keep(g gaugefile.Gauge, station int, sigma float64, offsets []float64) bool {
	after := func(t float64) int {
		i, _ := slices.BinarySearch(g.Times, math.Nextafter(t, math.Inf(1)))
		return i
	}
	first, last := after(0), after(co.End()*(1+1e-12))
	if first == last {
		return false
	}
	series := stations.Series{Station: g.Station, Quantity: g.Quantity, Times: g.Times[first:last], Values: g.Values[first:last]}
	if isHeight(g.Quantity) {
		shift(series.Values, -offsets[station])
	}
	series, omitted := quality.Screen(series, sigma, co.Quality)
	co.Omitted = append(co.Omitted, omitted...)
	co.Observations = append(co.Observations, Series{Series: series, Index: station, Sigma: sigma, file: g.File})
	return true
}

func noValues(g gaugefile.Gauge) *input.Error {
	fault := &input.Error{File: g.File, Problem: fmt.Sprintf("the station %s has no usable values: %d are missing and %d are flagged as doubtful", input.Quote(g.Station), g.Missing, g.Flagged)}
	if g.Flagged > 0 {
		fault.Fix = "set observations.keep_flagged = true to use those"
	}
	return fault
}

func (co *Coast) outsideRun(g gaugefile.Gauge, k input.Clock) *input.Error {
	return &input.Error{File: g.File, Line: g.Line, Fix: "check time.start, time.duration and the file's time zone",
		Problem: fmt.Sprintf("the observations of %s, from %s to %s, all lie outside the run, from %s to %s",
			input.Quote(g.Station), k.Format(g.Times[0]), k.Format(g.Times[len(g.Times)-1]), k.Format(0), k.Format(co.End()))}
}

// checkUsable refuses an assimilation that would have nothing to assimilate.
func (co *Coast) checkUsable() error {
	c := co.Case
	if !co.assimilates() {
		return nil
	}
	from, to := c.Assimilation.Spinup.Seconds(), c.Time.Duration.Seconds()*(1+1e-12)
	used := func(s Series) bool { return !co.Stations[s.Index].Holdout }
	timely := func(s Series) bool {
		return used(s) && slices.ContainsFunc(s.Times, func(t float64) bool { return t > from && t <= to })
	}
	switch {
	case len(co.Observations) > 0 && !slices.ContainsFunc(co.Observations, used):
		return c.Errorf("stations.holdout", "hold out fewer", "every station with observations is held out, so there is nothing to assimilate")
	case !slices.ContainsFunc(co.Observations, timely):
		return c.Errorf("observations.every", "check observations.every, observations.quality, assimilation.spinup and time.duration",
			"no usable observation lies between %v and %v, so there is nothing to assimilate", c.Assimilation.Spinup, c.Time.Duration)
	}
	return nil
}
