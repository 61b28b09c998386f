package coast

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/mesh"
)

// listedAtMost is how many stations, gauges or boundaries a description names.
const listedAtMost = 12

// description gathers headed paragraphs.
type description struct {
	strings.Builder
	heading string // for the next line
	ranks   int    // on which the case is to run
}

func (d *description) line(format string, args ...any) {
	fmt.Fprintf(d, "%-14s%s\n", d.heading, fmt.Sprintf(format, args...))
	d.heading = ""
}

func (d *description) list(lines []string) {
	for _, line := range lines[:min(len(lines), listedAtMost)] {
		d.line("  %s", line)
	}
	if len(lines) > listedAtMost {
		d.line("  and %d more", len(lines)-listedAtMost)
	}
}

// Describe says what was understood of the case, and what running it on so many
// ranks will cost. The coast itself must be whole. It leaves the Warnings to the caller.
func (co *Coast) Describe(w io.Writer, ranks int) {
	d := description{ranks: ranks}
	for _, part := range []struct {
		heading string
		write   func(*description)
	}{
		{"Case", co.describeCase}, {"Mesh", co.describeMesh}, {"Physics", co.describePhysics},
		{"Boundaries", co.describeBoundaries}, {"Weather", co.describeWeather}, {"Time", co.describeTime},
		{"Stations", co.describeStations}, {"Observations", co.describeObservations}, {"Truth", co.describeTruth},
		{"Assimilation", co.describeAssimilation}, {"Estimate", co.describeCost},
	} {
		d.heading = part.heading
		part.write(&d)
	}
	fmt.Fprint(w, d.String())
}

// between writes the range of some values, or their one value.
func between(values []float64) string {
	low, high := fmt.Sprintf("%.4g", slices.Min(values)+0), fmt.Sprintf("%.4g", slices.Max(values)+0)
	if low == high {
		return low
	}
	return low + " to " + high
}

// extent is the box round the mesh, in the user's coordinates.
func (co *Coast) extent() string {
	low, high := co.Mesh.Bounds()
	west, south := co.Mesh.FromMap(low)
	east, north := co.Mesh.FromMap(high)
	if co.Mesh.LonLat {
		return fmt.Sprintf("longitude %.4f to %.4f, latitude %.4f to %.4f", west, east, south, north)
	}
	return fmt.Sprintf("x = %.8g to %.8g m, y = %.8g to %.8g m", west, east, south, north)
}

func (co *Coast) describeCase(d *description) {
	d.line("%s", strings.TrimSuffix(co.Case.File+": "+co.Case.Title, ": "))
}

func (co *Coast) describeMesh(d *description) {
	m, source := co.Mesh, "a rectangle"
	if m.Path != "" {
		source = fmt.Sprintf("%s (%s)", m.Path, m.Format)
	}
	d.line("%s: %d nodes, %d triangles", source, len(m.Nodes), len(m.Cells))
	if co.utm != nil {
		d.line("%s, in UTM zone %v", co.extent(), co.utm)
	} else {
		d.line("%s", co.extent())
	}
	shortest, longest := math.Inf(1), 0.0
	for _, e := range m.Edges {
		length := co.length(e)
		shortest, longest = min(shortest, length), max(longest, length)
	}
	d.line("edges %s to %s long", metres(shortest), metres(longest))
	d.line("depth %s m below the datum%s", between(co.Model.Config.Depth), from(co.Case.Mesh.Depth))
	levels := make([]float64, 0, len(m.Nodes))
	for n, h := range co.Model.water() {
		if h > 0 {
			levels = append(levels, co.Model.Level[n])
		}
	}
	dry := len(m.Nodes) - len(levels)
	if len(levels) == 0 {
		levels = co.Model.Level
	}
	d.line("the water starts at rest at level %s m, with %s dry", between(levels), plural(dry, "node"))
}

func from(f *casefile.Field) string {
	if f == nil || f.File == "" {
		return ""
	}
	return ", from " + string(f.File)
}

func describeFriction(c *casefile.Case, p *Physics) string {
	f := c.Physics.Friction
	source, name := f.Coefficient()
	if source == nil {
		return "no friction"
	}
	text := fmt.Sprintf("%s friction, %s = %s%s", strings.Replace(f.Law, "manning", "Manning", 1), name, between(p.Coefficient()), from(source))
	if f.Law == "hybrid" {
		text += fmt.Sprintf(", break depth %g m, θ = %g, γ = %.4g", f.Break, f.Theta, f.Gamma)
	}
	if p.Config.MinDrag != nil {
		text += ", with a drag coefficient of at least " + between(p.Config.MinDrag)
	}
	return text
}

func (co *Coast) describePhysics(d *description) {
	cfg := co.Model.Config
	d.line("%s", describeFriction(co.Case, &co.Model))
	if cfg.Scheme == dg.Paper {
		d.line("the paper's scheme")
	}
	if cfg.Viscosity != nil {
		d.line("eddy viscosity %s m²/s", between(cfg.Viscosity))
	}
	if cfg.Smagorinsky != nil {
		d.line("Smagorinsky's eddy viscosity, C = %s", between(cfg.Smagorinsky))
	}
	if cfg.Potential != nil {
		var names []string
		for _, wave := range co.Model.potential {
			names = append(names, wave.Name)
		}
		d.line("tidal potential of %s", strings.Join(names, ", "))
	}
	if co.Case.Physics.Alpha.Word != "" && cfg.Scheme == dg.Paper {
		d.line("wetting and drying: α (wetdry_alpha) = %s m, chosen from cell size and slope", between(cfg.Alpha))
	} else {
		d.line("wetting and drying: α (wetdry_alpha) = %s m", between(cfg.Alpha))
	}
	if cfg.Coriolis == nil {
		d.line("no Coriolis force")
	} else {
		d.line("Coriolis parameter %s 1/s", between(cfg.Coriolis))
	}
}

func (co *Coast) describeBoundaries(d *description) {
	open := co.Model.Config.Boundaries
	for i, b := range open {
		part, length := co.Mesh.Mesh.Boundary(b.Name), 0.0
		for _, e := range part.Edges {
			length += co.length(co.Mesh.Edges[e])
		}
		signal := map[dg.BoundaryKind]string{dg.Level: "level %s m", dg.Flather: "radiating, with the sea outside at %s m", dg.Discharge: "discharge %s m³/s"}[b.Kind]
		text := fmt.Sprintf(signal, between([]float64{co.Model.spans[i].low, co.Model.spans[i].high}))
		if b.Ramp > 0 {
			text += ", ramped over " + input.FormatDuration(b.Ramp)
		}
		d.line("%s (%d nodes, %s): %s", b.Name, len(part.Nodes), metres(length), text)
		d.line("  %s", co.NodeOrder(part))
		var waves []string
		for _, wave := range b.Tide {
			waves = append(waves, fmt.Sprintf("%s: amplitude %s, period %s", cmp.Or(wave.Name, "tide"), between(wave.Amplitude), input.FormatDuration(period(wave))))
		}
		d.list(waves)
	}
	var walls, weirs []string
	isWeir := map[string]bool{}
	for _, weir := range co.Model.Config.Weirs {
		isWeir[weir.Name], weirs = true, append(weirs, describeWeir(weir))
	}
	if len(weirs) > 0 {
		d.line("%s:", plural(len(weirs), "weir"))
		d.list(weirs)
	}
	for _, part := range co.Mesh.Boundaries {
		if !isWeir[part.Name] && !slices.ContainsFunc(open, func(b dg.Boundary) bool { return b.Name == part.Name }) {
			walls = append(walls, part.Name)
		}
	}
	if len(walls) > 0 {
		d.line("walls: %s", input.List(walls))
	} else if len(open) == 0 {
		d.line("walls all round; the mesh names none of them")
	}
}

func describeWeir(weir mesh.Weir) string {
	if len(weir.Nodes) == 0 {
		return weir.Name + ": no nodes"
	}
	var crests []float64
	for _, n := range weir.Nodes {
		crests = append(crests, n.Crest)
	}
	text := fmt.Sprintf("%s: external, crest %s m", weir.Name, between(crests))
	if weir.Internal {
		text = fmt.Sprintf("%s: internal, crest %s m", weir.Name, between(crests))
	}
	if culverts := count(weir.Nodes, func(n mesh.WeirNode) bool { return n.CulvertDiameter > 0 }); culverts > 0 {
		text += ", " + plural(culverts, "culvert")
	}
	return text
}

func (co *Coast) describeWeather(d *description) {
	const samples = 48
	w := co.Case.Weather
	if w == nil {
		return
	}
	air := make([]dg.Air, len(co.Mesh.Nodes))
	wind, pressures := 0.0, span{math.Inf(1), math.Inf(-1)}
	for i := range samples + 1 {
		co.Model.Config.Weather.At(air, co.End()*float64(i)/samples)
		for _, a := range air {
			wind, pressures = max(wind, math.Hypot(a.WindX, a.WindY)), span{min(pressures.low, a.Pressure), max(pressures.high, a.Pressure)}
		}
	}
	text := fmt.Sprintf("%s: wind up to %.3g m/s over the mesh", cmp.Or(string(w.Track), string(w.File), "steady"), wind)
	if pressures.high > pressures.low {
		text += fmt.Sprintf(", air pressure %.0f to %.0f hPa", pressures.low/100, pressures.high/100)
	}
	if w.Drag == "powell" {
		text += "; Powell's drag"
	}
	if w.Roughness != "" || w.Canopy != nil {
		text += "; land shelters the water"
	}
	d.line("%s", text)
}

func (co *Coast) describeTime(d *description) {
	c := co.Case
	text := fmt.Sprintf("%s in %s of %s", input.FormatDuration(c.Time.Duration.Seconds()), plural(c.Steps(c.Time.Duration), "step"), input.FormatDuration(c.Time.Step.Seconds()))
	if !c.Time.Start.IsZero() {
		text += ", from " + input.Clock{Start: c.Time.Start}.Format(0)
	}
	d.line("%s; output every %s", text, input.FormatDuration(c.Output.Every.Seconds()))
}

func (co *Coast) describeStations(d *description) {
	if len(co.Stations) == 0 {
		d.line("none")
		return
	}
	var lines []string
	for _, s := range co.Stations {
		line := fmt.Sprintf("%s: %s, depth %.3g m", s.Name, co.Locate(s.Point), s.Bed)
		if s.Holdout {
			line += ", held out"
		}
		lines = append(lines, line)
	}
	d.line("%s, %d held out", plural(len(lines), "station"), count(co.Stations, func(s Station) bool { return s.Holdout }))
	d.list(lines)
}

func (co *Coast) describeObservations(d *description) {
	o, values := co.Case.Observations, 0
	for _, s := range co.Observations {
		values += len(s.Times)
	}
	switch {
	case o == nil:
	case co.Twin():
		d.line("%s of %s from the truth, every %s, with noise σ = %g", plural(values, "value"), o.Quantity, input.FormatDuration(o.Every.Seconds()), o.Sigma)
	default:
		d.line("%s within the run, in %d series, from:", plural(values, "usable value"), len(co.Observations))
		d.list(co.gauges)
	}
	var omitted []string
	for _, omission := range co.Omitted {
		omitted = append(omitted, omission.String())
	}
	if len(omitted) > 0 {
		d.line("left out:")
		d.list(omitted)
	}
}

func (co *Coast) describeTruth(d *description) {
	if co.Truth == nil {
		return
	}
	var changed []string
	ours := co.Model.fingerprint("", co.End())
	for i, part := range co.Truth.fingerprint("", co.End()) {
		if part != ours[i] {
			changed = append(changed, part.Name)
		}
	}
	d.line("differs from the model in: %s; seed %d", cmp.Or(strings.Join(changed, ", "), "nothing"), co.Case.Truth.Seed)
	d.line("depth %s m; %s", between(co.Truth.Config.Depth), describeFriction(co.Case.Truth.Case, co.Truth))
}

func (co *Coast) describeAssimilation(d *description) {
	if !co.assimilates() {
		return
	}
	a := co.Case.Assimilation
	text := fmt.Sprintf("%s, in %s of %s", strings.Join(a.Methods, ", "), plural(co.windows(), "window"), input.FormatDuration(a.Window.Seconds()))
	if a.Spinup > 0 {
		text += ", after a spin-up of " + input.FormatDuration(a.Spinup.Seconds())
	}
	if a.Forecast > 0 {
		text += ", then a forecast of " + input.FormatDuration(a.Forecast.Seconds())
	}
	d.line("%s", text)
	var controls []string
	for _, c := range []struct {
		on   bool
		name string
	}{
		{a.State != nil, "the initial state"}, {a.Friction != nil, "friction"}, {a.Bed != nil, "the bed"}, {a.Tide != nil, "the tide"},
		{a.Boundary != nil, "the boundaries' levels"}, {a.Weather != nil, "the wind's stress"}, {a.Datum != nil, "the gauges' datums"},
	} {
		if c.on {
			controls = append(controls, c.name)
		}
	}
	if a.Chooses() {
		d.line("the program chooses the controls and their priors")
	} else {
		d.line("estimates %s", strings.Join(controls, ", "))
	}
	if co.Case.Observations != nil && !co.Twin() && !co.Case.Given("observations.sigma") {
		d.line("estimates the gauges' errors")
	}
}
