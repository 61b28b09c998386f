package adcirc

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/casefile"
	"swe-da/internal/setup/tide"
)

const (
	day = 86400.0
	// An implicit step is bound by the forcing and not by the cells. At 48 steps
	// a period, the coastal scheme errs in frequency by a third of a percent.
	stepsPerPeriod = 48
	usualStep      = 900.0
	stormStep      = 300.0
	fewestSteps    = 100
)

func (im *importer) duration() float64 { return tidy(im.setting("RNDAY").value() * day) }

// resolve shortens the step to follow each constituent that has a twentieth or more of the largest amplitude.
func (im *importer) resolve(all []harmonic) {
	size := func(h harmonic) float64 { return h.factor * max(slices.Max(h.amplitude), -slices.Min(h.amplitude)) }
	largest := 0.0
	for _, h := range all {
		largest = max(largest, size(h))
	}
	for _, h := range all {
		if largest > 0 && size(h) >= largest/20 {
			// The margin lets a frequency of few digits, such as S2's, pass for what it means.
			im.longestStep = min(im.longestStep, 1.001*2*math.Pi/h.frequency/stepsPerPeriod)
		}
	}
}

// chooseStep returns the longest round step, up to limit, that divides an hour
// and the duration. Rather than go below half the limit, it lets the duration be rounded up.
func chooseStep(limit, duration float64) float64 {
	var steps []float64
	for s := usualStep; s >= 1; s-- {
		if s == usualStep || math.Mod(600, s) == 0 || math.Mod(360, s) == 0 { // gauges record every fifteen, ten or six minutes
			steps = append(steps, s)
		}
	}
	for unit := 0.1; unit > 1e-7; unit /= 10 {
		steps = append(steps, tidy(5*unit), tidy(2*unit), tidy(unit))
	}
	steps = slices.DeleteFunc(steps, func(s float64) bool { return s > max(limit, 1e-6) })
	for _, s := range steps {
		if n := duration / s; s >= steps[0]/2 && math.Abs(n-math.Round(n)) <= 1e-9*n {
			return s
		}
	}
	return steps[0]
}

func (im *importer) time() error {
	duration := im.duration()
	step := chooseStep(min(im.longestStep, duration/fewestSteps), duration)
	if duration/step > casefile.MaxSteps {
		return im.fault(im.setting("RNDAY").line, "check RNDAY, and the frequencies", "the run would take %.3g steps of %g s, and the limit is %d", duration/step, step, casefile.MaxSteps)
	}
	t := &im.c.Time
	t.Duration, t.Step = casefile.Duration(duration), casefile.Duration(step)
	im.say("time", "%v in steps of %v", t.Duration, t.Step)
	if im.setting("DTDP").value() != step {
		im.omitSetting("DTDP", "ADCIRC's time step", "the implicit scheme takes "+t.Step.String())
	}
	return nil
}

// interval returns the whole number of our steps nearest to that of an output of ADCIRC's, or 0 if it is off.
func (im *importer) interval(name, spool string) casefile.Duration {
	s, step := im.setting(name), im.c.Time.Step.Seconds()
	asked := s.at(3) * im.setting("DTDP").value()
	if s.code() == 0 || asked <= 0 {
		return 0
	}
	ours := tidy(max(math.Round(min(asked, im.duration())/step), 1) * step)
	if math.Abs(ours-asked) > 1e-6*asked {
		im.omit(s.line, "it is written every "+casefile.Duration(ours).String(), "%s = %g (output every %.7g s)", spool, s.at(3), asked)
	}
	if start := im.setting("STATIM").value(); s.at(1) > start || s.at(2) < start+im.setting("RNDAY").value() {
		im.omit(s.line, "the whole run is written", "%s's output from day %g to day %g", name, s.at(1), s.at(2))
	}
	return casefile.Duration(ours)
}

func (im *importer) output() error {
	o := &im.c.Output
	o.Every, o.FieldsEvery = im.interval("NOUTE", "NSPOOLE"), im.interval("NOUTGE", "NSPOOLGE")
	o.ADCIRC = o.Every > 0 || o.FieldsEvery > 0
	o.Fields, o.Report = true, true
	if im.setting("NOUTV").code() != 0 || im.setting("NOUTGV").code() != 0 {
		im.omit(im.setting("NOUTV").line, "velocities are in stations.csv and fields.nc", "NOUTV and NOUTGV (fort.62 and fort.64)")
	}
	wanted := im.setting("NHASE")
	if wanted.at(1) != 0 || wanted.at(2) != 0 || wanted.at(3) != 0 {
		im.omit(wanted.line, "levels are analysed at the stations only", "NHASV, NHAGE and NHAGV (harmonics of velocity, and at every node)")
	}
	if wanted.code() == 0 || im.c.Stations.File == "" {
		return nil
	}
	im.harmonics()
	return nil
}

func (im *importer) harmonics() {
	o := &im.c.Output
	var factors, arguments []float64
	for _, h := range im.run.analysed {
		frequency, known := tide.Frequency(h.text)
		for _, b := range im.c.Boundaries {
			if i := slices.IndexFunc(b.Tide, func(t casefile.Constituent) bool { return strings.EqualFold(t.Name, h.text) }); i >= 0 {
				frequency, known = b.Tide[i].Frequency, true
			}
		}
		switch {
		case !known || math.Abs(h.frequency-frequency) > 1e-3*frequency:
			im.omit(h.line, "we know no constituent of that name and frequency", "the harmonic analysis of %s", h.text)
		case !containsFold(o.Harmonics, h.text):
			o.Harmonics = append(o.Harmonics, h.text)
			factors, arguments = append(factors, cmp.Or(max(h.factor, 0), 1)), append(arguments, im.argument(h))
		}
	}
	if o.Harmonics == nil {
		return
	}
	if slices.ContainsFunc(factors, func(f float64) bool { return f != 1 }) {
		o.HarmonicsFactors = factors
	}
	if slices.ContainsFunc(arguments, func(a float64) bool { return a != 0 }) {
		o.HarmonicsArguments = arguments
	}
	span := im.setting("THAS")
	if from := tidy(span.value()*day - im.startTime()); from > 0 && from < im.duration() {
		o.HarmonicsFrom = casefile.Duration(from)
	} else {
		im.omit(span.line, "the second half of the run is analysed", "THAS = %g (the start of the harmonic analysis)", span.value())
	}
	if tidy(span.at(1)*day-im.startTime()) < im.duration() {
		im.omit(span.line, "it goes on to the end of the run", "THAF = %g (the end of the harmonic analysis)", span.at(1))
	}
}
