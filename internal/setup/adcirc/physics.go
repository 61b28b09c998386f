package adcirc

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
	"swe-da/internal/numeric/geo"
	"swe-da/internal/setup/field"
)

const gravity = 9.81

func (im *importer) physics() error {
	if g := im.setting("G"); math.Abs(g.value()-gravity) > 0.1 {
		return im.fault(g.line, "convert the run to metres and seconds", "G is %g, so the run is in other units, such as feet", g.value())
	}
	im.omitSwitches()
	im.coriolis()
	im.c.Physics.Alpha.Word = "auto"
	if h0 := im.setting("H0").value(); im.setting("NOLIFA").code() >= 2 {
		im.omitSetting("H0", "wetting and drying by a minimum depth, with VELMIN", "the shore is smoothed over physics.wetdry_alpha instead")
	} else if slices.Min(im.mesh.Depth) < h0 {
		im.deepen(h0)
	}
	attributes, err := im.attributes()
	if err != nil {
		return err
	}
	if a, ok := attributes[field.Geoid]; ok {
		im.c.Initial.Level, im.geoid = a.asField(), a.Values
	}
	return im.friction(attributes)
}

// deepen gives the case ADCIRC's least depth, and warns of it, since it hides any dry land.
func (im *importer) deepen(h0 float64) {
	im.c.Mesh.MinDepth = &h0
	depth := im.mesh.Depth
	n, shallow := slices.Index(depth, slices.Min(depth)), 0
	for _, d := range depth {
		if d < h0 {
			shallow++
		}
	}
	place := ""
	for _, e := range im.listed(isOpen) {
		if e.node >= 0 && depth[e.node] <= 0 {
			n, place = e.node, fmt.Sprintf(" is dry on the open boundary %s: it", e.boundary)
			break
		}
	}
	im.Warnings = append(im.Warnings, &input.Error{File: im.mesh.Path, Line: im.mesh.NodeLine(n),
		Problem: fmt.Sprintf("node %d%s has a depth of %g m, which is less than H0 (%s in all)", im.mesh.IDs[n], place, depth[n], scan.Plural(shallow, "such node")),
		Fix:     fmt.Sprintf("the run has no wetting and drying, so mesh.min_depth deepens them to %g m, as ADCIRC does", h0)})
}

// omitSwitches lists the settings that have no counterpart.
func (im *importer) omitSwitches() {
	value := func(name string) float64 { return im.setting(name).value() }
	model := im.setting("IM").code()
	var potential []string
	for _, l := range im.run.potential {
		potential = append(potential, l.text)
	}
	for _, s := range []struct {
		differs                bool
		name, meaning, instead string
	}{
		{value("IHOT") != 0, "IHOT", "a hot start", "the run starts from rest, at the time of the cold start"},
		{value("ICS") < 0, "ICS", "a rotated pole", "the coordinates are taken as they are"},
		{model != 0 && (model < 111111 || model >= 600000), "IM", "three dimensions, density or transport", "the model is depth-averaged and barotropic"},
		{value("NOLIFA") == 0, "NOLIFA", "no finite amplitude", "the full depth is always used"},
		{value("NOLICA") == 0, "NOLICA", "no advection", "advection is always on"},
		{value("NOLICAT") == 0, "NOLICAT", "no time derivative of advection", "advection is always on"},
		{value("NTIP") != 0, "NTIP", strings.TrimSpace("tidal potential " + strings.Join(potential, " ")), "the tide enters by the open boundaries alone"},
		{math.Abs(value("G")-gravity) > 1e-9, "G", "gravity", "9.81 m/s² is used"},
		{true, "TAU0", "with A00, B00, C00, ANGINN and the solver's settings", "they tune ADCIRC's own scheme"},
		{value("STATIM") != 0, "STATIM", "the starting time", "times count from 0, and the tides keep their phases"},
		{value("ESLM") != 0, "ESLM", "lateral eddy viscosity", "the model has none"},
		{value("NHSTAR") != 0, "NHSTAR", "hot start files", "use --resume"},
		{value("NSTAM") != 0, "NSTAM", "weather stations", "wind and pressure are not recorded"},
	} {
		if s.differs {
			im.omitSetting(s.name, s.meaning, s.instead)
		}
	}
	for _, l := range im.run.namelists {
		im.omit(l.line, "", "the namelist %s", l.text)
	}
}

func (im *importer) coriolis() {
	f := &im.c.Physics.Coriolis
	switch varies := im.setting("NCOR").code() == 1; {
	case varies && im.mesh.LonLat:
		f.Word = "latitude"
	case varies:
		// ADCIRC takes y back to latitude on a sphere of this radius, from the equator.
		const radius = 6378206.4
		low, high := im.mesh.Bounds()
		f.Number = geo.Coriolis((low.Y + high.Y) / 2 / radius * 180 / math.Pi)
		im.omitSetting("NCOR", "Coriolis varying over a mesh in metres", fmt.Sprintf("its value at the mesh's centre, %.4g 1/s, is used", f.Number))
	default:
		f.Number = im.setting("CORI").value()
	}
	if f.Number == 0 && f.Word == "" {
		f.Word = "none"
	}
}

// attribute is a nodal attribute that the fort.15 turns on.
type attribute struct {
	field.Attribute
	path string
	line int // of the fort.15
}

func (a attribute) asField() *casefile.Field {
	return &casefile.Field{File: casefile.Path(a.path), Attribute: a.Name}
}

// attributes returns those of the run that the case can use, and lists the rest.
func (im *importer) attributes() (map[string]attribute, error) {
	usable := map[string]attribute{}
	var inFile []field.Attribute
	path, found := find(im.dir, "fort.13")
	if found && len(im.run.attributes) == 0 {
		im.omitSetting("NWP", "no nodal attributes", "fort.13 is not read, as in ADCIRC")
	}
	for _, l := range im.run.attributes {
		name := strings.ToLower(l.text)
		if !slices.Contains([]string{field.Manning, field.Quadratic, field.Chezy, field.Geoid}, name) {
			im.omit(l.line, "", "the nodal attribute %s", l.text)
			continue
		}
		if !found {
			return nil, im.fault(l.line, "copy it into the folder", "the run uses the nodal attribute %s, but there is no fort.13", l.text)
		}
		if inFile == nil {
			var err error
			if inFile, err = field.ReadFort13(path, im.mesh); err != nil {
				return nil, err
			}
		}
		i := slices.IndexFunc(inFile, func(a field.Attribute) bool { return strings.EqualFold(a.Name, name) && a.Values != nil })
		if i < 0 {
			return nil, im.fault(l.line, "add it there, or take it out of this list", "the nodal attribute %s is not in %s", l.text, path)
		}
		if name != field.Geoid && slices.Min(inFile[i].Values) < 0 || name == field.Chezy && slices.Min(inFile[i].Values) == 0 {
			n := slices.Index(inFile[i].Values, slices.Min(inFile[i].Values))
			return nil, &input.Error{File: path, Problem: fmt.Sprintf("%s is %g at node %d", name, inFile[i].Values[n], im.mesh.IDs[n]), Fix: "make it positive"}
		}
		usable[name] = attribute{inFile[i], path, l.line}
	}
	return usable, nil
}

func (im *importer) friction(attributes map[string]attribute) error {
	law, s, f := im.setting("NOLIBF").code(), im.setting("FFACTOR"), &im.c.Physics.Friction
	if s.value() < 0 || law == 2 && slices.Min(s.values[1:4]) <= 0 {
		return im.fault(s.line, "make them positive", "the friction coefficients are %v", s.values)
	}
	var chosen attribute
	for _, name := range []string{field.Manning, field.Chezy, field.Quadratic} {
		if a, ok := attributes[name]; ok && (chosen.Name != "" || law == 0) {
			im.omit(a.line, "another friction law is in force", "the nodal attribute %s", name)
		} else if ok {
			chosen = a
		}
	}
	source := number(s.value())
	f.Law, f.Cf = "quadratic", casefile.Constant(s.value())
	switch {
	case chosen.Name == field.Manning:
		*f, source = casefile.Friction{Law: "manning", N: chosen.asField()}, "n from fort.13"
		if s.value() > 0 {
			im.omitSetting("FFACTOR", "the least drag coefficient that Manning's n may give", "there is no such floor")
		}
		if law == 2 {
			im.omitSetting("NOLIBF", "hybrid friction on top of Manning's n", "Manning's law alone is used")
		}
	case chosen.Name == field.Chezy:
		f.Cf, source = im.derived(field.Quadratic, func(n int) float64 { return gravity / (chosen.Values[n] * chosen.Values[n]) }), "from Chézy's C in fort.13"
	case chosen.Name == field.Quadratic:
		f.Cf, source = chosen.asField(), "from fort.13"
	case s.value() == 0:
		*f = casefile.Friction{Law: "none"}
	case law == 0:
		// ADCIRC's rate, in 1/s, acts on the velocity, and our drag, in m/s, on the flow through the whole depth.
		least := max(im.setting("H0").value(), 0.01)
		*f = casefile.Friction{Law: "linear", Drag: im.derived(field.Drag, func(n int) float64 { return s.value() * max(im.mesh.Depth[n], least) })}
		source += " 1/s times the depth at rest"
	}
	if law == 2 && f.Law == "quadratic" {
		f.Law, f.Break, f.Theta, f.Gamma = "hybrid", s.at(1), s.at(2), s.at(3)
	}
	im.say("friction", "%s, %s", f.Law, source)
	return nil
}

// derived plans a fort.13 beside the case, for a field that we compute.
func (im *importer) derived(name string, at func(node int) float64) *casefile.Field {
	values := make([]float64, len(im.mesh.Nodes))
	for n := range values {
		values[n] = tidy(at(n))
	}
	var b bytes.Buffer
	_ = WriteFort13(&b, im.mesh, field.Attribute{Name: name, Values: values}) // a buffer cannot fail
	return &casefile.Field{File: im.beside("friction.13", b.Bytes()), Attribute: name}
}
