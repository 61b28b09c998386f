package adcirc

import (
	"math"
	"strings"
	"time"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/setup/potential"
)

// equilibrium is a constituent of the tidal potential.
type equilibrium struct {
	harmonic
	size, earthTide float64
}

// potential follows weather, which may give the run a date.
func (im *importer) potential() error {
	full := im.run.option("TidalPotentialControl", "UseFullTIPFormula")
	switch {
	case im.setting("NTIP").code() == 0 || len(im.run.potential) == 0 && !full.on():
		return nil
	case !im.mesh.LonLat:
		im.loseSetting("NTIP", "the tidal potential", "it needs a mesh in degrees, so the tide enters by the open boundaries alone")
		return nil
	}
	length, start := im.ramp(potentialRamp)
	p := &casefile.Potential{Ramp: &length, RampStart: start}
	var names []string
	for _, e := range im.run.potential {
		if e.frequency < 0 || e.frequency > 1e-3 || math.Abs(e.size) > 10 || e.earthTide < 0 || e.earthTide > 2 || e.factor < 0 || e.factor > 100 {
			return im.fault(e.line, "give TPK in metres, AMIGT in rad/s, ETRF, FFT and FACET", "the values of %s in the tidal potential cannot be", e.text)
		}
		if e.frequency > 0 && e.factor > 0 {
			names = append(names, e.text)
			p.Tide = append(p.Tide, casefile.PotentialWave{
				Name: e.text, Frequency: e.frequency, Amplitude: &e.size, EarthTide: &e.earthTide, Factor: e.factor, Argument: new(im.argument(e.harmonic)),
			})
		}
	}
	if full.on() {
		if names == nil {
			names = im.datePotential(p)
		}
		im.lose(full.line, "the case has these constituents: "+input.List(names), "UseFullTIPFormula (the potential from the places of the moon and the sun)")
	}
	if names == nil {
		return nil
	}
	if path, found := find(im.dir, "fort.24"); im.setting("NTIP").code() == 2 && found {
		p.Loading, names = casefile.Path(path), append(names, "with self-attraction and loading from fort.24")
	} else if im.setting("NTIP").code() == 2 {
		im.loseSetting("NTIP", "self-attraction and loading", "there is no fort.24 in text, so the case has the equilibrium tide alone")
	}
	im.c.Physics.TidalPotential, im.c.Physics.Potential = true, p
	im.say("potential", "%s", strings.Join(names, ", "))
	return nil
}

// datePotential takes the main constituents at the namelist's date, unless the weather has given the run another.
func (im *importer) datePotential(p *casefile.Potential) []string {
	date, err := input.Time(im.run.option("TidalPotentialControl", "TIPStartDate").text, time.UTC)
	if err != nil {
		return nil
	}
	if date = after(date, im.startTime()); !im.c.Time.Start.IsZero() && !im.c.Time.Start.Equal(date) {
		return nil
	}
	im.c.Time.Start = date
	for _, name := range potential.Main {
		p.Tide = append(p.Tide, casefile.PotentialWave{Name: name})
	}
	return potential.Main
}
