package gaugefile

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"swe-da/internal/format/input"
	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/sharedtest"
	"swe-da/stations"
)

// fills stand for the rows of a made-up file: 1.524 m at midnight UTC and −0.762 m an hour later.
var fills = strings.NewReplacer(
	"{m}", "2021-03-14T00:00Z,1.524\n2021-03-14T01:00Z,-0.762\n",
	"{ft}", "2021-03-14T00:00Z,5\n2021-03-14T01:00Z,-2.5\n",
	"{cm}", "2021-03-14T00:00Z,152.4\n2021-03-14T01:00Z,-76.2\n",
	"{0}", "2021-03-14 00:00,1.524\n2021-03-14 01:00,-0.762\n",
	"{+1}", "2021-03-14 01:00,1.524\n2021-03-14 02:00,-0.762\n",
	"{-5}", "2021-03-13 19:00,1.524\n2021-03-13 20:00,-0.762\n",
	"{+5.5}", "2021-03-14 05:30,1.524\n2021-03-14 06:30,-0.762\n",
	"{+8}", "2021-03-14 08:00,1.524\n2021-03-14 09:00,-0.762\n",
)

// with returns options from words such as "units=ft zone=UTC value=W".
func with(t *testing.T, words string) Options {
	o := Options{Clock: midnight}
	for word := range strings.FieldsSeq(words) {
		key, value, _ := strings.Cut(word, "=")
		switch key {
		case "zone":
			var err error
			if o.Zone, err = input.Zone(value); err != nil {
				t.Fatal(err)
			}
		case "order":
			o.Order = input.DateOrder(value)
		case "signal":
			o.signal = true
		default:
			*map[string]*string{"units": &o.Units, "station": &o.Station, "time": &o.Columns.Time, "date": &o.Columns.Date, "value": &o.Columns.Value}[key] = value
		}
	}
	return o
}

// stated holds files that give the same two levels. Warning is "" where there must be none.
var stated = []struct{ text, options, warning string }{
	// units in headings
	{text: "time,Level (ft MLLW)\n{ft}"},
	{text: "time,level [feet above NAVD 88]\n{ft}"},
	{text: "time,level_ft_NAVD88\n{ft}"},
	{text: "time,Water Level ft\n{ft}"},
	{text: "time,WaterLevelFt\n{ft}"},
	{text: "time,\"Gage height, feet\"\n{ft}"},
	{text: "time,Stage (ft) (NGVD29)\n{ft}"},
	{text: "time,Level (NAVD88) (ft)\n{ft}"},
	{text: "time,Level(ftNAVD88)\n{ft}"},
	{text: "time,Level / cm\n{cm}"},
	{text: "time,level/cm\n{cm}"},
	{text: "time,Wasserstand in cm\n{cm}"},
	{text: "time,Waterstand [cm+NAP]\n{cm}"},
	{text: "time,Hauteur d'eau (en cm)\n{cm}"},
	{text: "time,潮位（cm）\n{cm}"},
	{text: "time,level (0.01 m)\n{cm}"},
	{text: "time,Pier (ft MLLW)\n{ft}"},
	{text: "time,Pier_cm_NAP\n{cm}"},
	{text: "time,Pier ft\n{ft}"},
	{text: "time,Pier (east) [ft]\n{ft}"},
	{text: "time,level\nUTC,ft MLLW\n{ft}"},
	{text: "time,level (MLLW)\n,(ft)\n{ft}"},
	{text: "time,Ft Myers\n{m}"},
	{text: "time,Pier M\n{m}"},
	{text: "time,level (ODN)\n{m}"},
	{"time,level (ft)\n{ft}", "units=m", `says "level (ft)", but observations.units is "m"`},
	{"time,level (Ellen)\n{ft}", "units=ft value=level", "no unit that is known"},
	{"time,level_Ellen\n{m}", "signal", `"level_Ellen" names no unit`},
	{"time,Tide\n{m}", "", `"Tide" names no unit`},
	{"time;level (mm)\n2021-03-14T00:00Z;1524\n2021-03-14T01:00Z;-762.000\n", "", "read as a decimal mark"},
	{text: "Date Time Local,Level (ft)\n{ft}"},
	{text: "time,Flag Point\n{m}"},
	{text: "#,\"Date Time, GMT-05:00\",\"Water Level, feet (S/N: 1)\"\n1,2021-03-13 19:00,5\n2,2021-03-13 20:00,-2.5\n"},
	{text: "Eenheid;Locatie;Opmerking;Meting;Tijd;Datum\ncm;Pier;goed;152,4;01:00;14-3-2021\ncm;Pier;goed;-76,2;02:00;14-3-2021\n", options: "zone=CET"},
	{text: "time,level (')\n{ft}"},
	{text: "time,v (ft)\n{ft}"},
	{text: "time,feet\n{ft}", options: "signal"},
	// units in notes
	{text: "# feet\ntime,level\n{ft}"},
	{text: "# ft above MLLW\ntime,level\n{ft}"},
	{text: "# Heights in feet corrected for drift\ntime,level\n{ft}"},
	{text: "# Harbour of Gary, IN\n# Meter at the pier, made in Ft Myers\ntime,level\n{m}"},
	{"# Pier gauge, feet\ntime,level\n{m}", "", `"Pier gauge, feet", which is not applied`},
	{"# scale factor: 0.01\ntime,level (m)\n{m}", "", `"scale factor: 0.01", which is not applied`},
	{"# units: m\ntime,level (ft)\n{ft}", "", `line 1 says "units: m"`},
	{text: "#SNAMEPier|*|CUNITcm|*|TZUTC+1|*|RINVAL-777|*|\n20210314010000 152.4\n20210314020000 -76.2\n20210314030000 -777\n"},
	{text: "# Unit = cm\ntime,level\n{cm}"},
	{text: "Einheit;cm\ntime,level\n{cm}"},
	{text: "# All water levels are in feet relative to MLLW.\ntime,level\n{ft}"},
	{text: "Water level at Pier (ft)\ntime,level\n{ft}"},
	{text: "Pier tide gauge, heights in centimetres\n\ntime,Pier\n{cm}"},
	{text: "# level: feet\ntime,level\n{ft}"},
	{text: "time,level\n# units: feet\n{ft}"},
	{text: "time,level\n{ft}# Note: values in feet\n"},
	{text: "# Position in feet; levels in cm\ntime,level\n{cm}"},
	{text: "# units: english\ntime,level\n{ft}"},
	{text: "# Sensor 12 ft above the bed at Ft Myers\n# Format: yyyy mm dd\n# Altitude (ft): 20\n# Accuracy in mm\ntime,level\n{m}"},
	{text: "# Station: Ft. Pierce\n# Temperature unit: °C\ntime,level\n{m}"},
	{text: "Tide at the pier, in feet\n{ft}", options: "signal"},
	{"Stage (Ellen)\n{m}", "signal", `"Stage (Ellen)" names no unit`},
	{text: "Time (hr) Water level (ft)\n0 5\n1 -2.5\n"},
	{text: "Date Time Water Level (ft) Water Temp\n2021-03-14 00:00 5 8\n2021-03-14 01:00 -2.5 8\n", options: "zone=UTC"},
	{text: "Time (h) Observed sea level (ft) Mean temperature (°C)\n0 5 8\n1 -2.5 8\n"},
	{"time_s level remark\n0 1.524\n3600 -0.762\n", "", "only 2 cells"},
	// zones
	{text: "time (UTC+1),level\n{+1}"},
	{text: "time_CET,level\n{+1}"},
	{text: "Time GMT+01:00,level\n{+1}"},
	{text: "time (+01:00),level\n{+1}"},
	{text: "Zeit [MEZ],Pegel [m]\n{+1}"},
	{text: "time (Europe/Paris),level\n{+1}"},
	{text: "time (CET/CEST),level\n{+1}"},
	{text: "TimeEST,level\n{-5}"},
	{text: "Time (Eastern Standard Time),level\n{-5}"},
	{text: "time (UTC+5.5),level\n{+5.5}"},
	{text: "time (IST),level\n{+5.5}", options: "zone=Asia/Kolkata"},
	{text: "time (IST),level\n{+5.5}", options: "zone=+05:30"},
	{text: "time (CST),level\n{+8}", options: "zone=Asia/Shanghai"},
	{text: "time (LST),level\n{-5}", options: "zone=America/New_York"},
	{text: "# Time zone: EST\ntime,level\n{-5}"},
	{text: "# EST\ntime,level\n{-5}"},
	{text: "# Europe/Paris\ntime,level\n{+1}"},
	{text: "Pier gauge GMT+8\ntime,level\n{+8}"},
	{text: "time,zone,level\n2021-03-14 01:00,CET,1.524\n2021-03-14 02:00,CET,-0.762\n"},
	{text: "time,tz_offset,level\n2021-03-14 01:00,1,1.524\n2021-03-14 02:00,1,-0.762\n"},
	{text: "# UTC offset: -5\ntime,level\n{-5}"},
	{text: "# All times are in CET\ntime,level\n{+1}"},
	{text: "# Times are local time (UTC+8)\ntime,level\n{+8}"},
	{text: "Pier gauge (GMT)\ntime,level\n{0}"},
	{text: "# Retrieved at time 2022-01-01 12:00 EST\ntime,level\n{0}", options: "zone=UTC"},
	{text: "time_local,time_utc,level\n2021-03-13 19:00,2021-03-14 00:00,1.524\n2021-03-13 20:00,2021-03-14 01:00,-0.762\n"},
	{text: "time,level,time zone\n2021-03-14 01:00,1.524,Europe/Paris\n2021-03-13 20:00,-0.762,-5\n"},
	{"# Timezone: UTC+1\ntime,level\n{+1}", "zone=UTC", `observations.timezone is "UTC"`},
	{"time,level\n{m}", "zone=EST", "UTC+00:00"},
	{"time (local),level\n{0}", "zone=UTC", `"time (local)"`},
	{"time (SLT),level\n{+5.5}", "zone=+05:30", "is not known"},
	{"time (Colombo),level\n{0}", "zone=UTC", `"Colombo"`},
	// times
	{text: "Date (dd/mm/yy),Time (GMT),Level (m)\n14/03/21,00:00,1.524\n14/03/21,01:00,-0.762\n"},
	{text: "Fecha;Hora (UTC);Nivel (cm)\n14/03/2021;00:00;152,4\n14/03/2021;01:00;-76,2\n"},
	{text: "Datum;Uhrzeit MEZ;W [cm]\n14.03.2021;01:00;152,4\n14.03.2021;02:00;-76,2\n"},
	{text: "Year,Month,Day,Hour (UTC),Minute,Sea level (mm)\n2021,3,14,0,0,1524\n2021,3,14,1,0,-762\n"},
	{text: "date,hour (UTC),level (m)\n2021-03-14,0,1.524\n2021-03-14,1,-0.762\n"},
	{text: "Date,Time (UTC),level (m)\n20210314,0000,1.524\n20210314,0100,-0.762\n"},
	{text: "time (hours since 2021-03-13 12:00),level\n12,1.524\n13,-0.762\n"},
	{text: "time,level\nseconds since 1970-01-01T00:00:00Z,m\n1615680000,1.524\n1615683600,-0.762\n"},
	{text: "unix_time,level (m)\n1615680000,1.524\n1615683600,-0.762\n"},
	{text: "# time in hours\nt,level (m)\n0,1.524\n1,-0.762\n"},
	{text: "Zeit (h);Wasserstand (m)\n0;1,524\n1;-0,762\n"},
	{text: "TOA5,Pier,CR1000,1234\n\"TIMESTAMP\",\"RECORD\",\"Level\"\n\"TS\",\"RN\",\"ft\"\n\"\",\"\",\"Avg\"\n\"2021-03-14 00:00:00\",1,5\n\"2021-03-14 01:00:00\",2,-2.5\n", options: "zone=UTC"},
	{text: "2021-03-14,00:00,1.524\n2021-03-14,01:00,-0.762\n", options: "zone=UTC units=m"},
	{text: "Wann,W cm\n2021-03-13T22:00Z,\n2021-03-13T23:00Z,NaN\n{cm}"},
	{text: "Zeit (h),W cm\n-1,\n0,152.4\n1,-76.2\n"},
	// named columns
	{text: "Nr;Wann;A;B\n1;2021-03-14T00:00Z;7;5\n2;2021-03-14T01:00Z;7;-2.5\n", options: "time=Wann value=B units=ft"},
	{text: "7,2021-03-14T00:00Z,0,5\n7,2021-03-14T01:00Z,0,-2.5\n", options: "time=2 value=4 units=ft"},
	{text: "Time,Pressure,Depth (m)\n2021-03-14T00:00Z,12,1.524\n2021-03-14T01:00Z,11,-0.762\n", options: "value=Depth"},
	{text: "d,c,x\n2021-03-14,00:00,1.524\n2021-03-14,01:00,-0.762\n", options: "date=d time=c value=x units=m zone=UTC"},
	// what is no data
	{"time,level,V\n2021-03-14T00:00Z,1.524,12.1\n2021-03-14T01:00Z,-0.762,12.2\n", "", ""},
	{"time,depth,level\n2021-03-14T00:00Z,2,1.524\n2021-03-14T01:00Z,2,-0.762\n", "", "never changes"},
	{"time,height,value,unit\n2021-03-14T00:00Z,10,5,ft\n2021-03-14T01:00Z,10,-2.5,ft\n", "", ""},
	{"time,parameter,value,unit\n2021-03-14T00:00Z,TEMP,8,degC\n2021-03-14T00:00Z,SLEV,5,ft\n2021-03-14T01:00Z,SLEV,-2.5,ft\n", "", `"TEMP"`},
	{"time,level (predicted) (m),level (m)\n2021-03-14T00:00Z,1,1.524\n2021-03-14T01:00Z,2,-0.762\n", "", "is read, and not"},
	{"time,Pier,Pier_QC\n2021-03-14T00:00Z,1.524,1\n2021-03-14T01:00Z,-0.762,2\n2021-03-14T02:00Z,7,4\n2021-03-14T03:00Z,7,9\n", "", "flags 1 of the 3"},
	{"time,level,Quality\n2021-03-14T00:00Z,1.524,Good\n2021-03-14T01:00Z,-0.762,Unchecked\n2021-03-14T02:00Z,7,Suspect\n", "", "flags 1 of the 3"},
	{"time,level,quality code\n2021-03-14T00:00Z,1.524,10\n2021-03-14T01:00Z,-0.762,140\n", "", `such as "140"`},
	{"time,level,temp,temp_qc\n2021-03-14T00:00Z,1.524,8,4\n2021-03-14T01:00Z,-0.762,8,1\n", "", ""},
	{"# Missing value: -88.8\ntime,level\n{m}2021-03-14T02:00Z,-88.8\n2021-03-14T03:00Z,-99.99\n2021-03-14T04:00Z,MM\n", "", ""},
	{"# Missing value: 9.99\n# level:valid_range = -1, 2\n# temp:valid_min = 0\ntime,level\n{m}2021-03-14T02:00Z,9.99\n2021-03-14T03:00Z,2.5\n", "", ""},
	{"time,level\n{m}2021-03-14T02:00Z,-999\n", "signal", "stands in 1 of the 3 rows"},
	{"time,level,is_valid\n2021-03-14T00:00Z,1.524,TRUE\n2021-03-14T01:00Z,-0.762,TRUE\n2021-03-14T02:00Z,7,FALSE\n", "", "flags 1 of the 3"},
	{"time,level,bad\n2021-03-14T00:00Z,1.524,0\n2021-03-14T01:00Z,-0.762,0\n2021-03-14T02:00Z,7,1\n", "", "flags 1 of the 3"},
	{"# flag: 0 = good, 1 = suspect\ntime,level,flag\n2021-03-14T00:00Z,1.524,0\n2021-03-14T01:00Z,-0.762,0\n2021-03-14T02:00Z,7,1\n", "", "flags 1 of the 3"},
	{"time,level,qc\n2021-03-14T00:00Z,1.524,4\n2021-03-14T01:00Z,-0.762,4\n", "", `such as "4"`},
	// other formats
	{text: `{"unit":"cm","items":[{"timestamp":"2021-03-14T00:00Z","value":152.4},{"timestamp":"2021-03-14T01:00Z","value":-76.2}]}`},
	{text: `[{"slevel":1.524,"stime":"2021-03-14 00:00","sensor":"rad"},{"slevel":9,"stime":"2021-03-14 00:00","sensor":"prs"},{"slevel":-0.762,"stime":"2021-03-14 01:00","sensor":"rad"}]`,
		options: "station=rad units=m zone=UTC"},
	{text: "[forcing]\nName = a\nFunction = timeseries\nFactor = 2\nOffset = 1\nQuantity = time\nUnit = minutes since 2021-03-14 01:00:00 +01:00\nQuantity = waterlevelbnd\nUnit = m\n0 0.262\n60 -0.881\n"},
	{text: "#  5  30207  Gage height, above datum, meters\nagency_cd\tsite_no\tdatetime\ttz_cd\t5_30207\t5_30207_cd\n5s\t15s\t20d\t6s\t14n\t10s\n" +
		"USGS\t7\t2021-03-14 00:00\tUTC\t1.524\tA\nUSGS\t7\t2021-03-14 01:00\tUTC\t-0.762\tA\n"},
}

func TestWhatAFileStatesIsUsed(t *testing.T) {
	for _, c := range stated {
		gauges, warnings, err := Read(inputtest.File(t, "g", fills.Replace(c.text)), with(t, c.options))
		if err != nil || len(gauges) != 1 {
			t.Errorf("%q: got %d gauges, %v", c.text, len(gauges), err)
			continue
		}
		if g := gauges[0]; g.Quantity != stations.Level || !slices.Equal(g.Times, []float64{0, 3600}) || !floats.EqualApprox(g.Values, []float64{1.524, -0.762}, 1e-12) {
			t.Errorf("%q: got %v", c.text, g.Series)
		}
		if got := fmt.Sprint(warnings); c.warning == "" && len(warnings) > 0 || !strings.Contains(got, c.warning) {
			t.Errorf("%q: got the warnings %s, want %q", c.text, got, c.warning)
		}
	}
}

func TestWhatIsNotUnderstoodIsQuoted(t *testing.T) {
	for _, c := range []struct {
		text, options string
		line          int
		words         string
	}{
		{"time,level (Ellen)\n{m}", "units=m", 1, `"level (Ellen)"`},
		{"time,Pegel (Ellen)\n{m}", "signal", 1, `"Pegel (Ellen)"`},
		{"time,level (kPa)\n{m}", "units=m value=level", 1, `"level (kPa)"`},
		{"time,level (m x100)\n{m}", "", 1, "x100"},
		{"time,level (5 m)\n{m}", "", 1, "5 m"},
		{"time,level (m below datum)\n{m}", "", 1, "counts upwards"},
		{"# units: cubits\ntime,level\n{m}", "", 1, "cubits"},
		{"LEVEL\nUNIT: kPa\ntime,LEVEL\n{m}", "units=m", 2, "UNIT: kPa"},
		{"# units: m\ntime,level\n{m}# units: ft\n", "", 5, "units: m … units: ft"},
		{"time (GMT 05:00),level\n{0}", "zone=UTC", 1, `"GMT 05:00"`},
		{"time (NPT),level\n{0}", "zone=UTC", 1, `"NPT"`},
		{"# Time zone: Kathmandu\ntime,level\n{0}", "zone=UTC", 1, "Kathmandu"},
		{"time,level,tz\n2021-03-14 00:00,1,XYZT\n", "zone=UTC", 2, "XYZT"},
		{"time (fortnights),level\n0,1\n", "", 2, "fortnights"},
		{"time,level\n14/03/21 00:00,1\n", "zone=UTC", 2, "date_order"},
		{"time,variable,value\n2021-03-14T00:00Z,TEMP,8\n", "units=m", 1, `"TEMP"`},
		{"time,level\n{m}", "value=levl", 1, `did you mean "level"`},
		{"time,level\n{m}", "value=3", 1, "from 1 to 2"},
		{"time,level\n{m}", "value=time", 1, "holds the times"},
		{"[forcing]\nFunction = astronomic\nQuantity = astronomic component\n", "", 1, "boundary.constants"},
	} {
		_, _, err := Read(inputtest.File(t, "g", fills.Replace(c.text)), with(t, c.options))
		t.Run(c.words, func(t *testing.T) { inputtest.Fault(t, err, c.line, c.words) })
	}
}

func TestANumberThatCouldBeAReadingIsAMarkerOnlyFarFromTheRest(t *testing.T) {
	for text, want := range map[string][]float64{
		"level (m)\n0,1\n1,1.5\n2,99\n3,2\n":           {1, 1.5, 2},
		"level (m)\n0,1\n1,1.5\n2,9.999\n3,2\n":        {1, 1.5, 2},
		"level (m)\n0,9\n1,9.5\n2,9.99\n3,9.7\n":       {9, 9.5, 9.99, 9.7},
		"level (m)\n0,98\n1,98.5\n2,99\n3,98.7\n":      {98, 98.5, 99, 98.7},
		"level (mm)\n0,100\n1,-999\n2,200\n3,300\n":    {0.1, 0.2, 0.3},
		"level (mm)\n0,-500\n1,-999\n2,-800\n3,-600\n": {-0.5, -0.999, -0.8, -0.6},
	} {
		gauges, warnings, err := Read(inputtest.File(t, "g", "time_s,"+text), Options{})
		if err != nil || !floats.EqualApprox(gauges[0].Values, want, 1e-12) || len(warnings) != 4-len(want) {
			t.Errorf("%q: got %v, %v, %v", text, gauges, warnings, err)
		}
	}
}

// Wherever a file states its unit and its zone, and whatever the case says, the levels are the same.
func TestUnitAndZoneMayStandAnywhere(t *testing.T) {
	path := inputtest.File(t, "g", "")
	sizes := map[string]float64{"m": 1, "metres": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "feet": 0.3048, "inches": 0.0254}
	hours := map[string]float64{"UTC": 0, "EST": -5, "UTC+10": 10, "GMT-03:30": -3.5, "JST": 9}
	sharedtest.Property(t, func(t *rapid.T) {
		draw := func(label string, choices ...string) string { return rapid.SampledFrom(choices).Draw(t, label) }
		unit, zone := draw("unit", "m", "metres", "cm", "mm", "ft", "feet", "inches"), draw("zone", "UTC", "EST", "UTC+10", "GMT-03:30", "JST")
		sep, notes := draw("separator", ",", ";", "\t", "|"), draw("title", "", "Harbour office\n", "# 3 m from the quay\n")
		place := func(label, heading, word string, forms ...string) string {
			form := strings.ReplaceAll(draw(label, forms...), "%", word)
			if strings.HasSuffix(form, "\n") {
				notes += form
				return heading
			}
			return heading + form
		}
		header := place("zone's place", draw("time", "time", "Date Time", "Zeitpunkt"), zone, " (%)", " [%]", " %", "_%", "# Time zone: %\n", "# times in %\n") + sep +
			place("unit's place", draw("level", "level", "Water Level", "Pier", "Nivel"), unit, " (%)", " [% MLLW]", "_%", " in %", "# Units: %\n", "Levels in % above CD\n")
		text := notes + header + "\n"
		want := rapid.SliceOfN(rapid.Float64Range(-0.05, 0.05), 2, 5).Draw(t, "levels")
		for i, v := range want {
			text += fmt.Sprintf("%s%s%g\n", midnight.Start.Add(time.Duration((float64(i)+hours[zone])*float64(time.Hour))).Format(time.DateTime), sep, v/sizes[unit])
		}
		inputtest.Write(t, path, text)
		gauges, _, err := Read(path, told(draw("units", "", "m", "ft")))
		if err != nil || gauges[0].Times[0] != 0 || !floats.EqualApprox(gauges[0].Values, want, 1e-12) {
			t.Fatalf("%s\nread as %v, %v", text, gauges, err)
		}
	})
}

func TestDamagedHeadingsAreReadOrRefused(t *testing.T) {
	path, options := inputtest.File(t, "g", ""), make([]Options, len(stated))
	for i, c := range stated {
		options[i] = with(t, c.options)
	}
	sharedtest.Property(t, func(t *rapid.T) {
		for range 10 {
			i := rapid.IntRange(0, 1<<20).Draw(t, "sample") * 7919 % len(stated)
			inputtest.Write(t, path, inputtest.Damage(t, fills.Replace(stated[i].text)))
			gauges, _, err := Read(path, options[i])
			if !inputtest.Refusal(t, err) {
				mustBeSound(t, gauges)
			}
		}
	})
}
