package adcirc

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/setup/field"
	"swe-da/internal/setup/weather"
)

// attribute is a nodal attribute that the fort.15 turns on.
type attribute struct {
	field.Attribute
	path string
	line int // of the fort.15
}

func (a attribute) label() label { return label{a.line, a.Name} }

// asField returns nil for an attribute that the run does not have.
func (a attribute) asField() *casefile.Field {
	if a.Name == "" {
		return nil
	}
	return &casefile.Field{File: casefile.Path(a.path), Attribute: a.Name}
}

// attributeWidths has the attributes that a case can use, and how many values each has at a node.
var attributeWidths = map[string]int{
	field.Manning: 1, field.Quadratic: 1, field.Chezy: 1, field.Geoid: 1, field.RiverLevel: 1, field.StartDry: 1,
	field.Viscosity: 1, field.Canopy: 1, field.RoughnessDecay: 1, field.Roughness: weather.Sectors,
}

// tuningAttributes change only ADCIRC's scheme, or what does not act on the depth-averaged flow.
var tuningAttributes = []string{
	"primitive_weighting_in_continuity_equation", "min_and_max_primitive_weighting_in_continuity_equation", "elemental_slope_limiter",
	"condensed_nodes", "wave_refraction_in_swan", "bottom_roughness_length", "average_horizontal_eddy_diffusivity_in_sea_water_wrt_depth",
}

// readAttributes keeps those of the run that the case can use, and lists the rest.
func (im *importer) readAttributes() error {
	im.attributes = map[string]attribute{}
	var inFile []field.Attribute
	path, found := find(im.dir, "fort.13")
	if found && len(im.run.attributes) == 0 {
		im.omitSetting("NWP", "no nodal attributes", "fort.13 is not read, as in ADCIRC")
	}
	for _, l := range im.run.attributes {
		name := strings.ToLower(l.text)
		switch {
		case slices.Contains(tuningAttributes, name):
			im.omit(l.line, "", "the nodal attribute %s", l.text)
			continue
		case attributeWidths[name] == 0:
			im.lose(l.line, "the model has no such term", "the nodal attribute %s", l.text)
			continue
		case !found:
			return im.fault(l.line, "copy it into the folder", "the run uses the nodal attribute %s, but there is no fort.13", l.text)
		case inFile == nil:
			var err error
			if inFile, err = field.ReadFort13(path, im.mesh); err != nil {
				return err
			}
		}
		i := slices.IndexFunc(inFile, func(a field.Attribute) bool { return strings.EqualFold(a.Name, name) })
		if i < 0 {
			return im.fault(l.line, "add it there, or take it out of this list", "the nodal attribute %s is not in %s", l.text, path)
		}
		if inFile[i].Width != attributeWidths[name] {
			return &input.Error{File: path, Problem: fmt.Sprintf("%s has %d values at each node", name, inFile[i].Width), Fix: fmt.Sprint("give it ", attributeWidths[name])}
		}
		im.attributes[name] = attribute{inFile[i], path, l.line}
	}
	return im.checkSigns()
}

func (im *importer) checkSigns() error {
	_, stoodIn := im.attributes[field.Quadratic] // which stands in for Manning's n where that is not positive
	for _, name := range []string{field.Manning, field.Quadratic, field.Chezy, field.Viscosity, field.Canopy} {
		a, used := im.attributes[name]
		if !used || name == field.Manning && stoodIn {
			continue
		}
		if least := slices.Min(a.Values); least < 0 || least == 0 && name == field.Chezy {
			return &input.Error{File: a.path, Problem: fmt.Sprintf("%s is %g at node %d", name, least, im.mesh.IDs[slices.Index(a.Values, least)]), Fix: "make it positive"}
		}
	}
	return nil
}

// derived plans a fort.13 beside the case, for a field that we compute.
func (im *importer) derived(file, name string, at func(node int) float64) *casefile.Field {
	values := make([]float64, len(im.mesh.Nodes))
	for n := range values {
		values[n] = tidy(at(n))
	}
	var b bytes.Buffer
	_ = WriteFort13(&b, im.mesh, field.Attribute{Name: name, Values: values}) // a buffer cannot fail
	return &casefile.Field{File: im.beside(file+".13", b.Bytes()), Attribute: name}
}
