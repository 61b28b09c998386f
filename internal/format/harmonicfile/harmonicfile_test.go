package harmonicfile

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/sharedtest"
)

const (
	plain  = "station,constituent,amplitude,phase\nPier,M2,0.5,351\nPIER,S2,0.1,20.1\n"
	harcon = `{"units":"feet","HarmonicConstituents":[
{"number":1,"name":"M2","amplitude":1.64042,"phase_GMT":351.0,"phase_local":206.1,"speed":28.984104},
{"number":2,"name":"S2","amplitude":0.328084,"phase_GMT":20.1,"phase_local":230.1,"speed":30.0}],
"self":"https://example.org/webapi/stations/8500001/harcon.json"}`
	ticon = `{"name":"Pier","latitude":54.5,"longitude":-3.25,"source":{"name":"TICON-4","id":"pier-gbr"},"harmonic_constituents":[
{"name":"M2","amplitude":0.5,"phase":351},
{"name":"S2","amplitude":0.1,"phase":20.1}]}`
)

func summary(sites []Site) string {
	var lines []string
	for _, s := range sites {
		text := s.Station + "/" + s.ID
		if s.Position != nil {
			text += fmt.Sprint(*s.Position, s.Geographic)
		}
		for _, c := range s.Constants {
			text += fmt.Sprintf(" %s %.4f %.2f", c.Name, c.Amplitude, c.Phase)
		}
		lines = append(lines, text)
	}
	return strings.Join(lines, "; ")
}

func TestLayouts(t *testing.T) {
	const both = " M2 0.5000 351.00 S2 0.1000 20.10"
	for text, want := range map[string]string{
		plain:  "Pier/" + both,
		harcon: "/8500001" + both,
		ticon:  "Pier/pier-gbr[-3.25 54.5] true" + both,
		`{"stations":[{"id":"85","name":"Pier","lat":54.5,"lng":-3.25,"harmonicConstituents":` + harcon + `}]}`: "Pier/85[-3.25 54.5] true" + both,
		"# Amplitudes in centimetres\nconstituent,amplitude,phase\nM2,50,351\nS2,10,20.1\n":                     "/" + both,
		"[" + ticon + "]": "Pier/pier-gbr[-3.25 54.5] true" + both,
		"Constituent #,Name,Amplitude,Phase,Speed\n1,M2,0.5,351.0,28.984104\n2,S2,0.1,20.1,30.0\n":       "/" + both,
		"\ufeffName;Constituent;Amplitude (cm);Phase (°)\r\nPier;m2;50,0;-9\r\n;s2;10,0;380,1\r\n":       "Pier/" + both,
		"name,M2_amp (mm),M2_pha,S2_amp (mm),S2_pha\nPier,500,351,100,20.1\n":                            "Pier/" + both,
		"constituent amplitude phase(rad)\nM2 0.5 6.126106\nS2 0.1 0.350811\nS2 0.1 0.350811\n":          "/" + both,
		"lon,lat,constituent,amplitude,phase\n-3,54,M2,0.5,351\n-4,54,M2,1,2\n-3,54,S2,0.1,20.1\n":       "/[-3 54] true" + both + "; /[-4 54] true M2 1.0000 2.00",
		"x,y,constituent,amplitude,phase_local,phase_GMT\n900,500,M2,0.5,3,351\n900,500,S2,0.1,4,20.1\n": "/[900 500] false" + both,
	} {
		sites, warnings, err := Read(inputtest.File(t, "h.txt", text), Options{})
		if got := summary(sites); err != nil || len(warnings) > 0 || got != want {
			t.Errorf("%s\ngot %q, %v, %v; want %q", text, got, warnings, err, want)
		}
	}
}

func TestFaults(t *testing.T) {
	for _, c := range []struct {
		text, words string
		line        int
	}{
		{"station,amplitude\nPier,1\n", "no headings", 2},
		{"station,constituent,amplitude,phase\n", "no harmonic constants", 0},
		{plain + "Pier,M2,0.6,351\n", "repeated from line 2", 4},
		{plain + "Pier,K1,-999,0\n", "negative", 4},
		{plain + "Pier,K1,52,0\n", "more than any tide", 4},
		{plain + "Pier,K1,0.1,9999\n", "in degrees", 4},
		{plain + "Pier,,0.1,9\n", "no name", 4},
		{"constituent,amplitude,phase (local)\nM2,1,2\n", "Greenwich", 1},
		{"constituent,amplitude (m/s),phase\nM2,1,2\n", "no unit of length", 1},
		{"station,lon,lat,constituent,amplitude,phase\nA,1,2,M2,1,2\nA,1,3,S2,1,2\n", "another position", 3},
		{"lon,lat,constituent,amplitude,phase\n1,200,M2,1,2\n", "not on the globe", 2},
		{strings.Replace(ticon, "0.1", "-0.1", 1), "negative", 3},
		{`{"HarmonicConstituents":[]}`, "subordinate", 0},
	} {
		_, _, err := Read(inputtest.File(t, "h.txt", c.text), Options{})
		inputtest.Fault(t, err, c.line, c.words)
	}
}

func TestWarningsAndUnits(t *testing.T) {
	sites, warnings, err := Read(inputtest.File(t, "h.csv", plain+"Pier,K1,,\n"), Options{Units: "ft"})
	if err != nil || len(warnings) != 1 || warnings[0].Line != 4 || math.Abs(sites[0].Constants[0].Amplitude-0.1524) > 1e-12 {
		t.Errorf("got %v, %v, %v", sites, warnings, err)
	}
	sites, warnings, err = Read(inputtest.File(t, "h.json", ticon), Options{Units: "ft"})
	if err != nil || len(warnings) != 1 || sites[0].Constants[0].Amplitude != 0.5 {
		t.Errorf("the file's own unit must count: got %v, %v, %v", sites, warnings, err)
	}
}

func TestDamagedFilesAreReadOrRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "h.txt")
	sharedtest.Property(t, func(t *rapid.T) {
		inputtest.Write(t, path, inputtest.Damage(t, rapid.SampledFrom([]string{plain, harcon, ticon}).Draw(t, "file")))
		sites, _, err := Read(path, Options{})
		if inputtest.Refusal(t, err) {
			return
		}
		for _, s := range sites {
			for _, c := range s.Constants {
				if !(c.Amplitude >= 0 && c.Amplitude <= highest && c.Phase >= 0 && c.Phase <= 360) {
					t.Fatalf("read %+v", c)
				}
			}
		}
	})
}

func TestTICON(t *testing.T) {
	sites, warnings, err := Read(sharedtest.Path(t, "data/measured/north-sea/original/ticon/wick-wic-gbr-bodc.json"), Options{})
	if err != nil || len(warnings) > 0 || len(sites[0].Constants) != 50 || !strings.HasPrefix(summary(sites), "Wick/wick-wic-gbr-bodc[-3.086389 58.440972] true M2 1.0150 322.28") {
		t.Errorf("got %s, %v, %v", summary(sites), warnings, err)
	}
}

func TestNotesOnThePhasesAreNotPassedOver(t *testing.T) {
	const table = "constituent,amplitude,phase\nM2,0.5,90\n"
	for _, text := range []string{
		"# Amplitudes in cm, phases in radians\nconstituent,amplitude,phase\nM2,50,1.5707963267948966\n",
		"constituent,amplitude,unit,phase\nM2,50,cm,90\n",
		"# Time zone: UTC\n" + table,
		"# Time zone: EST\n# Phases are for GMT\n" + table,
	} {
		sites, _, err := Read(inputtest.File(t, "h", text), Options{})
		if err != nil || math.Hypot(sites[0].Constants[0].Amplitude-0.5, sites[0].Constants[0].Phase-90) > 1e-9 {
			t.Errorf("%q: got %v, %v", text, sites, err)
		}
	}
	for _, note := range []string{"Time zone: EST", "Phases refer to local time", "Phases for UTC+1"} {
		_, _, err := Read(inputtest.File(t, "h", "# "+note+"\n"+table), Options{})
		inputtest.Fault(t, err, 1, note)
	}
}
