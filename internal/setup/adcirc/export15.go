package adcirc

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"swe-da/dg"
	"swe-da/internal/format/input"
	"swe-da/internal/setup/field"
	"swe-da/mesh"
)

// tideBlock is the file for the tide of a model that has no fort.15.
const tideBlock = "fort.15-tide.txt"

// writeFort15 returns the attributes that go with it.
func (e *exporter) writeFort15(im *importer) ([]field.Attribute, error) {
	d, err := readDraft(im.run.File)
	if err != nil {
		return nil, err
	}
	attributes := e.setFriction(im, d)
	e.setTide(im, d)
	return attributes, e.write("fort.15", d.writeTo)
}

// short rounds a calibrated value to more digits than it has earned.
func short(v float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 8, 64), 64) // our own digits
	return rounded
}

func uniform(values []float64) bool {
	return slices.Max(values)-slices.Min(values) <= 1e-6*slices.Max(values)
}

// warnOfFriction says what a fort.15 that is written by hand must have.
func (e *exporter) warnOfFriction() {
	switch law := e.Case.Physics.Friction.Law; law {
	case "linear", "hybrid":
		e.warn("fort.13", "for ADCIRC, calibrate Manning's n or the quadratic law", "ADCIRC cannot take a coefficient at each node for %s friction", law)
	case "manning":
		e.warn("fort.13", fmt.Sprintf("set CF to %g in fort.15, as the case has", e.floor()), "ADCIRC takes CF for a floor under Manning's drag")
	}
}

// floor returns the floor under Manning's drag where n is above 0.
func (e *exporter) floor() float64 {
	var floors []float64
	for n, floor := range e.Config.MinDrag {
		if e.Friction.Values[n] > 0 {
			floors = append(floors, floor)
		}
	}
	if floors == nil {
		return 0
	}
	if !uniform(floors) {
		e.warn("fort.15", "the least is written", "ADCIRC has one floor under Manning's drag, and the case has one at each node")
	}
	return slices.Min(floors)
}

// setFriction sets the law, its constants and its attribute's name.
func (e *exporter) setFriction(im *importer, d *draft) []field.Attribute {
	f, values := e.Case.Physics.Friction, e.Friction.Values
	attributes := []field.Attribute{e.Friction}
	has := func(name string) bool { return im.attributes[name].Name != "" }
	law, constants, names := quadraticLaw, []float64{0}, []string{}
	switch {
	case values == nil:
		law = min(im.setting("NOLIBF").code(), hybridLaw)
	case f.Law == "manning":
		constants[0], names = e.floor(), []string{field.Manning}
		if has(field.Quadratic) {
			names = append(names, field.Quadratic)
		}
		if old := im.setting("FFACTOR").value(); old != constants[0] && has(field.Manning) {
			e.warn("fort.15", "to keep a floor, calibrate with physics.friction.min_cf", "CF, the floor under Manning's drag, is changed from %g to the case's %g", old, constants[0])
		}
	case f.Law == "linear":
		rates := make([]float64, len(values))
		for n, drag := range values {
			rates[n] = drag / im.restDepth(n)
		}
		law, constants[0] = linearLaw, e.single(rates, "TAU")
	case f.Law == "hybrid":
		law, constants = hybridLaw, []float64{e.single(values, "CF"), f.Break, f.Theta, f.Gamma}
	case has(field.Chezy):
		chezy := field.Attribute{Name: field.Chezy, Values: make([]float64, len(values))}
		for n, cf := range values {
			chezy.Values[n] = short(math.Sqrt(gravity / max(cf, 1e-12)))
		}
		attributes, constants, names = append(attributes, chezy), nil, []string{field.Chezy}
	case has(field.Quadratic) || !uniform(values):
		constants, names = nil, []string{field.Quadratic}
	default:
		constants[0] = e.single(values, "CF")
	}
	if old := im.setting("NOLIBF"); old.code() != mixedLayerLaw || law != quadraticLaw {
		d.setValues(old.line, 0, float64(law))
	}
	d.setValues(im.setting("FFACTOR").line, 0, constants...)
	listFriction(im, d, names)
	return attributes
}

// single returns the one coefficient that ADCIRC takes for the model's law, and warns if it does not do.
func (e *exporter) single(values []float64, name string) float64 {
	if slices.Min(values) == slices.Max(values) {
		return values[0]
	}
	if !uniform(values) {
		e.warn("fort.15", "ADCIRC will not give the calibrated run; calibrate one zone, Manning's n or the quadratic law instead",
			"ADCIRC cannot take a coefficient at each node for %s friction, so %s is the mean, %.4g, of values from %.4g to %.4g",
			e.Case.Physics.Friction.Law, name, mean(values), slices.Min(values), slices.Max(values))
	}
	return short(mean(values))
}

// listFriction makes names the attributes of friction that the fort.15 turns on.
func listFriction(im *importer, d *draft, names []string) {
	count, nwp := len(im.run.attributes), im.setting("NWP").line
	for _, l := range im.run.attributes {
		name := strings.ToLower(l.text)
		if i := slices.Index(names, name); i >= 0 {
			names = slices.Delete(names, i, i+1)
		} else if slices.Contains([]string{field.Manning, field.Chezy, field.Quadratic}, name) {
			d.replace(l.line, l.line, "")
			count--
		}
	}
	d.setValues(nwp, 0, float64(count+len(names)))
	for _, name := range names {
		d.insertAfter(nwp, name+"\n")
	}
}

// boundaryTide holds the model's open boundaries at the nodes that a fort.14 lists.
type boundaryTide struct {
	boundaries []*dg.Boundary // of each listed node; nil where the case has a wall
	places     []int          // among its boundary's nodes
}

func (e *exporter) tideAt(entries field.Listing) (t boundaryTide) {
	places := map[field.Listed]int{}
	for _, b := range e.Config.Boundaries {
		for i, n := range e.Mesh.Boundary(b.Name).Nodes {
			places[field.Listed{Boundary: b.Name, Node: n}] = i
		}
	}
	for _, at := range entries {
		var boundary *dg.Boundary
		if i := slices.IndexFunc(e.Config.Boundaries, func(b dg.Boundary) bool { return b.Name == at.Boundary && b.Kind != dg.Discharge }); i >= 0 {
			boundary = &e.Config.Boundaries[i]
		}
		t.boundaries, t.places = append(t.boundaries, boundary), append(t.places, places[at])
	}
	return t
}

// matches allows for the few digits with which a frequency may be written.
func (h harmonic) matches(c dg.Constituent) bool {
	return math.Abs(c.Frequency-h.frequency) <= 1e-4*h.frequency
}

// wave returns A·exp(i·phase) of a constituent at listed node i, with the phase counted from the start of the run.
func (t boundaryTide) wave(h harmonic, i int) (sum complex128) {
	for _, c := range t.boundaries[i].Tide {
		if h.matches(c) {
			sum += cmplx.Rect(c.Amplitude[t.places[i]%len(c.Amplitude)], c.Phase[t.places[i]%len(c.Phase)])
		}
	}
	return sum
}

// values returns a constituent's amplitude and phase at listed node i, as ADCIRC takes them with that argument.
func (t boundaryTide) values(h harmonic, argument float64, i int) (amplitude, phase float64) {
	if t.boundaries[i] == nil {
		return 0, 0
	}
	amplitude, phase = cmplx.Polar(t.wave(h, i) * cmplx.Rect(1/h.factor, argument*degree))
	phase = math.Round(phase/degree*1e6) / 1e6
	return short(amplitude), tidy(phase - 360*math.Floor(phase/360))
}

// others returns the constituents that are not among the known ones, with no values yet.
func (t boundaryTide) others(known []harmonic) (found []harmonic) {
	for _, b := range slices.Compact(slices.Clone(t.boundaries)) {
		for i := 0; b != nil && i < len(b.Tide); i++ {
			c := b.Tide[i]
			if !slices.ContainsFunc(slices.Concat(known, found), func(h harmonic) bool { return h.factor != 0 && h.matches(c) }) {
				name := cmp.Or(strings.Join(strings.Fields(c.Name), "_"), fmt.Sprint("T", len(found)+1))
				found = append(found, harmonic{label: label{text: name}, frequency: c.Frequency, factor: 1})
			}
		}
	}
	return found
}

// addedTides returns the constituents that a fort.15 lacks. rest gives the steady level that it has on a boundary.
func (e *exporter) addedTides(t boundaryTide, known []harmonic, argument func(harmonic) float64, rest func(boundary string) float64) []harmonic {
	added := t.others(known)
	for k := range added {
		h := &added[k]
		for i := range t.boundaries {
			amplitude, phase := t.values(*h, argument(*h), i)
			h.amplitude, h.phase = append(h.amplitude, amplitude), append(h.phase, phase)
		}
	}
	steady := harmonic{label: label{text: "MEAN"}, factor: 1, amplitude: make([]float64, len(t.places)), phase: make([]float64, len(t.places))}
	for i, b := range t.boundaries {
		switch {
		case b == nil:
		case i > 0 && b == t.boundaries[i-1]:
			steady.amplitude[i] = steady.amplitude[i-1]
		default:
			steady.amplitude[i] = math.Round((b.Mean+e.seriesOffset(b.Name)-rest(b.Name))*1e6)/1e6 + 0
		}
	}
	if slices.ContainsFunc(steady.amplitude, func(level float64) bool { return level != 0 }) {
		added = append(added, steady)
	}
	return added
}

func (e *exporter) seriesOffset(boundary string) float64 {
	for _, b := range e.Case.Boundaries {
		if strings.EqualFold(b.Name, boundary) && b.Series != nil {
			return b.Series.Offset
		}
	}
	return 0
}

// blocks returns the lines that declare some constituents, and those of their values.
func blocks(all []harmonic) (declared, values string) {
	var head, body strings.Builder
	for _, h := range all {
		fmt.Fprintf(&head, "%s\n%s 1 0 ! AMIG, FF, FACE\n", h.text, number(h.frequency))
		fmt.Fprintln(&body, h.text)
		for i := range h.amplitude {
			fmt.Fprintln(&body, number(h.amplitude[i]), number(h.phase[i]))
		}
	}
	return head.String(), body.String()
}

// setTide replaces the amplitudes and phases that differ, and adds the constituents that are lacking.
func (e *exporter) setTide(im *importer, d *draft) {
	entries := im.listed(field.IsOpen)
	t := e.tideAt(entries)
	for _, h := range im.run.tides {
		for i := 0; i < len(entries) && h.frequency > 0 && h.factor > 0; i++ {
			if t.boundaries[i] == nil || entries[i].Node < 0 {
				continue
			}
			old := cmplx.Rect(h.factor*h.amplitude[i], (h.phase[i]-im.argument(h))*degree)
			if cmplx.Abs(t.wave(h, i)-old) > 1e-9 {
				amplitude, phase := t.values(h, im.argument(h), i)
				d.setValues(h.lines[i], 0, amplitude, phase)
			}
		}
	}
	added := e.addedTides(t, im.run.tides, im.argument, func(name string) (level float64) {
		if geoid, used := im.attributes[field.Geoid]; used {
			level = mean(input.Pick(geoid.Values, im.mesh.Boundary(name).Nodes))
		}
		for _, h := range im.run.tides {
			if h.frequency == 0 {
				level += mean(h.steadyLevels(entries.Places(im.mesh.Boundary(name))))
			}
		}
		return level
	})
	declared, values := blocks(added)
	lastDeclared, lastValue := im.setting("NBFR").line, im.setting("NBFR").line
	d.setValues(lastDeclared, 0, float64(len(im.run.tides)+len(added)))
	for _, h := range im.run.tides {
		lastDeclared, lastValue = h.declared, slices.Max(h.lines)
	}
	d.insertAfter(lastDeclared, declared)
	d.insertAfter(lastValue, values)
	for _, b := range e.Config.Boundaries {
		if b.Kind == dg.Discharge && b.Tide != nil {
			e.warn("fort.15", "if its constituents were calibrated, copy them from case.toml", "the flow of %q is left as it was", b.Name)
		}
	}
}

// writeTideBlock writes the lines of a fort.15 from NBFR on, for a run with STATIM = REFTIM.
func (e *exporter) writeTideBlock(all []mesh.NodeString) error {
	t := e.tideAt(field.List(e.Mesh, all, field.IsOpen))
	tides := e.addedTides(t, nil, func(harmonic) float64 { return 0 }, func(string) float64 { return 0 })
	if tides == nil {
		return nil
	}
	declared, values := blocks(tides)
	return e.write(tideBlock, func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "%d ! NBFR\n%s%s", len(tides), declared, values)
		return err
	})
}
