package control

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/setup/coast"
)

// Choice is a setting that the program made. Key and Value are as a case file has them.
type Choice struct {
	Key, Value, Why string
}

// Joined gives the steps between which the spin-up and the first windows are
// fitted as one window, because the program chooses from them. Both are 0 where it does not.
func (s *Set) Joined() (from, to int) { return s.site.joined() }

// Harmonic reports whether DC-WME's weights follow the tide.
func (s *Set) Harmonic() bool {
	return s.site.Case.Assimilation != nil && s.site.Case.Assimilation.WME == "harmonic"
}

// Frequencies gives those of DC-WME's weights, in radians a step. It is nil for the mean alone.
func (s *Set) Frequencies() []float64 {
	if !s.Harmonic() {
		return nil
	}
	all := s.site.tidalFrequencies()
	floats.Scale(s.site.Case.Time.Step.Seconds(), all)
	return all
}

// EstimatesErrors reports whether the readings' errors are estimated.
func (s *Set) EstimatesErrors() bool {
	return s.site.chooses() || slices.ContainsFunc(s.site.assimilated(), func(o coast.Series) bool { return o.Sigma == 0 })
}

// With returns the controls with the choices that a Calibration has made.
func (s *Set) With(memory Memory) *Set {
	with := *s.withPriors(memory.Priors)
	with.memory = memory
	return &with
}

// withPriors returns the same parameters with other priors, where the program chooses them.
func (s *Set) withPriors(priors []Prior) *Set {
	if priors == nil {
		return s
	}
	with := *s
	// The candidates' tables were accepted with their usual values, and no control's checks read a value.
	_ = with.build(tables(s.candidates, priors))
	return &with
}

// Choices lists what the program chose.
func (s *Set) Choices() (all []Choice) {
	if s.memory.Priors != nil {
		all = chosenTables(tables(s.candidates, s.memory.Priors))
		for _, p := range s.memory.Priors {
			table, _, _ := strings.Cut(p.Key, ".")
			if i := slices.IndexFunc(all, func(c Choice) bool { return c.Key == "assimilation."+table }); p.Lowered && i >= 0 {
				all[i].Why = lowered[p.Key]
			}
		}
		a, step := s.site.Case.Assimilation, s.site.Case.Time.Step.Seconds()
		from, to := s.Joined()
		all = append(all,
			Choice{"assimilation.spinup", fmt.Sprintf("%q", a.Spinup), ""},
			Choice{"assimilation.window", fmt.Sprintf("%q", a.Window), fmt.Sprintf("all from %s to %s is fitted as one, and the choices are made from it",
				input.FormatDuration(float64(from)*step), input.FormatDuration(float64(to)*step))})
	}
	if e := s.memory.Errors; e.Sigmas != nil {
		all = append(all, Choice{"observations.sigma", fmt.Sprintf("%.2g", e.Usual), fmt.Sprintf(
			"the gauges' own range from %.2g to %.2g; of the variance, %.0f%% fades over %.2g h and %.0f%% is an error of the tide",
			e.Least, e.Most, 100*e.Noise.Slow, e.Noise.Time/3600, 100*e.Noise.Tidal)})
	}
	return all
}

// lowered says why a candidate's sigma is less than the data ask for.
var lowered = map[string]string{
	"friction":       "sigma is lowered, since the gauges ask for friction that no real bed has",
	"bed":            "sigma is lowered, since friction was far too low, and levels cannot tell a rough bed from a shallow one",
	"weather.stress": "sigma_stress is lowered, since friction was far too low, and a stress would stand in for it",
	"weather.mean":   "sigma_mean is lowered, since the gauges ask for a stress that no drag law gives",
}

func chosenTables(a *casefile.Assimilation) (all []Choice) {
	add := func(table, format string, values ...float64) {
		text := format
		for _, v := range values {
			text = strings.Replace(text, "#", plain(v), 1)
		}
		all = append(all, Choice{"assimilation." + table, "{ " + text + " }", ""})
	}
	if t := a.Friction; t != nil {
		add("friction", "sigma = #, length = #", t.Sigma, t.Length)
	}
	if t := a.Bed; t != nil {
		add("bed", "sigma = #, relative = #, length = #", t.Sigma, t.Relative, t.Length)
	}
	if t := a.Tide; t != nil {
		add("tide", "sigma_amplitude = #, sigma_phase = #, length = #", t.SigmaAmplitude, t.SigmaPhase, t.Length)
	}
	if t := a.Boundary; t != nil {
		add("boundary", fmt.Sprintf("sigma_mean = #, sigma = #, time = %q", t.Time), t.SigmaMean, t.Sigma)
	}
	if t := a.Weather; t != nil && t.Length == 0 {
		add("weather", fmt.Sprintf("sigma_stress = #, length_stress = #, time = %q", t.Time), t.SigmaStress, t.LengthStress)
	} else if t != nil {
		add("weather", fmt.Sprintf("sigma_mean = #, sigma = #, length = #, sigma_stress = #, length_stress = #, time = %q", t.Time),
			t.SigmaMean, t.Sigma, t.Length, t.SigmaStress, t.LengthStress)
	}
	if t := a.Datum; t != nil {
		add("datum", "sigma = #", t.Sigma)
	}
	return all
}

// plain writes a number to two figures, with no exponent.
func plain(x float64) string { return strconv.FormatFloat(twoFigures(x), 'f', -1, 64) }

func twoFigures(x float64) float64 {
	round, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 2, 64), 64) // what was written is a number
	return round
}

// sharedChoice lets the methods of one run share the work of choosing, which is the same for each.
type sharedChoice struct {
	lock   sync.Mutex
	choice *choice
	taken  int
}

// get lets go of the choice once all its users have had it.
func (s *sharedChoice) get(users int, choose func() (*choice, error)) (c *choice, err error) {
	s.lock.Lock()
	defer s.lock.Unlock()
	if c = s.choice; c == nil {
		if c, err = choose(); err != nil {
			return nil, err
		}
	}
	if s.choice, s.taken = c, s.taken+1; s.taken >= users {
		s.choice = nil
	}
	return c, nil
}
