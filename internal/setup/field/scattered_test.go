package field

import (
	"fmt"
	"strings"
	"testing"

	"swe-da/internal/format/input/inputtest"
)

func TestSoundingsInTheirOwnUnits(t *testing.T) {
	const cm, metres = "0,0,100\n20,0,300\n0,10,400\n20,10,600\n", "0,0,1\n20,0,3\n0,10,4\n20,10,6\n"
	const heights = "0,0,-1\n20,0,-3\n0,10,-4\n20,10,-6\n"
	f := newFixture(t, 20, 10, 2, 1)
	for _, c := range []struct {
		text    string
		scale   float64
		warning string
	}{
		{text: "x,y,depth_cm\n" + cm},
		{text: "x,y,Depth (cm below MLLW)\n" + cm},
		{text: "# depths in centimetres\nx,y,z\n" + cm},
		{text: "x,y,Elevation (cm NAP)\n0,0,-100\n20,0,-300\n0,10,-400\n20,10,-600\n"},
		{text: "x,y,\"z (m, positive up)\"\n" + heights},
		{text: "# z is positive upwards\nx,y,z\n" + heights},
		{text: "# Depths in metres, negative below the datum\nx,y,depth\n" + heights},
		{text: "# Elevations in metres\n" + heights},
		{text: "x,y,z (m above MSL)\n" + heights},
		{text: "x,y,depth (negative)\n" + heights},
		{text: "x,y,bed level (m NAP)\n" + heights},
		{text: "# Drying heights: negative values are above the datum\n" + metres},
		{text: "Soundings in cm below MLLW\nx,y,z\n" + cm},
		{text: "x,y,z_spans\n" + metres, warning: `"z_spans" names no unit`},
		{text: "# cm\n" + cm},
		{text: "x,y,sounding,unit\n" + strings.ReplaceAll(cm, "\n", ",cm\n")},
		{text: "x,y,sounding,valid\n" + strings.ReplaceAll(metres, "\n", ",1\n") + "10,0,7,0\n", warning: "left out 1 row"},
		{text: "# Harbour survey, feet\n" + metres, warning: "not applied"},
		{text: "Units: cm\n" + cm},
		{text: "R,H,Tiefe [cm]\n" + cm},
		{text: "# x and y in km, depths in cm\n0,0,100\n0.02,0,300\n0,0.01,400\n0.02,0.01,600\n"},
		{text: "x (km),y (km),z\n0,0,1\n0.02,0,3\n0,0.01,4\n0.02,0.01,6\n"},
		{text: "x,y,depth (cm)\n" + cm, scale: 0.01},
		{text: "x,y,depth (spans)\n" + cm, scale: 0.01},
		{text: "x,y,depth (ft)\n" + cm, scale: 0.01, warning: "scale is 0.01"},
		{text: "x,y,z\n" + metres + "10,0,-999\n10,10,99.9\n", warning: "left out 2 rows"},
		{text: "# NODATA = -7\nx,y,z\n" + metres + "10,0,-7\n", warning: "left out 1 row"},
		{text: "x,y,sounding,quality\n" + strings.ReplaceAll(metres, "\n", ",good\n") + "10,0,7,rejected\n", warning: "left out 1 row"},
		{text: strings.ReplaceAll(metres, "\n", ",3\n"), warning: "the fourth as a code"},
	} {
		got, warnings, err := f.read(c.text, Source{Quantity: "depth", Scale: c.scale})
		if said := fmt.Sprint(warnings); !near(got, []float64{1, 2, 3, 4, 5, 6}) || !strings.Contains(said, c.warning) || c.warning == "" && len(warnings) > 0 {
			t.Errorf("%q: got %v, %s, %v", c.text, got, said, err)
		}
	}
	for text, words := range map[string]string{
		"x,y,depth (spans)\n" + cm:                     `"depth (spans)"`,
		"1,0,0,1\n2,20,0,3\n3,0,10,4\n4,20,10,6\n":     "not clear", // the first column numbers the points
		"N,E,Z\n0,0,1\n0,20,3\n10,0,4\n10,20,6\n":      "not clear",
		"0,0,1,0.5\n20,0,3,0.5\n0,10,4,1\n20,10,6,1\n": "not clear",
	} {
		_, _, err := f.read(text, Source{Quantity: "depth"})
		inputtest.Fault(t, err, 1, words)
	}
}
