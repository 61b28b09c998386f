package input_test

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"swe-da/internal/format/input"
	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/sharedtest"
)

func TestDateSpellings(t *testing.T) {
	layouts := []string{
		time.RFC3339, time.DateTime, time.RFC1123Z, "2006/01/02 15:04:05", "2006-1-2 3:04:05 pm", "20060102150405", "20060102T150405Z", "02.01.2006 15:04:05",
		"2 Jan 2006 15:04:05", "02Jan2006-15.04.05", "January 2, 2006 3:04:05PM", "02-Jan-06 15:04:05", "2006-01-02 15:04:05.000 MST", "2006-Jan-02 15:04:05",
	}
	sharedtest.Property(t, func(t *rapid.T) {
		want := time.Unix(rapid.Int64Range(0, 2.4e9).Draw(t, "time"), 0).UTC()
		texts := []string{want.In(time.FixedZone("", -12600)).Format(time.RFC3339), want.In(time.FixedZone("EDT", -14400)).Format("2006-01-02 15:04:05 MST")}
		for _, layout := range layouts {
			texts = append(texts, want.Format(layout))
		}
		for _, text := range texts {
			if got, err := input.Time(text, time.UTC); !got.Equal(want) {
				t.Fatalf("%q: got %v, %v", text, got, err)
			}
		}
	})
	for text, want := range map[string]string{
		"2024-01-31": "2024-01-31T00:00:00Z", "2024-01-31 24:00": "2024-02-01T00:00:00Z", "31/01/2024 6:05": "2024-01-31T06:05:00Z",
		"1/31/2024 12:05 AM": "2024-01-31T00:05:00Z", "2024-01-31 1830": "2024-01-31T18:30:00Z", "2024-01-31T18:30:00,25+01": "2024-01-31T17:30:00.25Z",
	} {
		if got, err := input.Time(text, time.UTC); got.Format(time.RFC3339Nano) != want {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "2023-02-29", "2024-13-01", "2024-01-31 25:00", "2024-01-31 10:61", "01/02/2024", "1/31/24 0:00", "45322.5", "2024-01-31 10:00 XYZ", "31 Foo 2024"} {
		if got, err := input.Time(text, time.UTC); err == nil {
			t.Errorf("%q passed as %v", text, got)
		}
	}
}

func TestZones(t *testing.T) {
	july := time.Date(2024, 7, 1, 0, 0, 0, 0, time.UTC)
	for name, hours := range map[string]float64{"gmt": 0, "UTC+1": 1, "-03:30": -3.5, "EST": -5, "america/new york": -4, "Europe/London": 1} {
		zone, err := input.Zone(name)
		if err != nil {
			t.Fatal(err)
		}
		if _, offset := july.In(zone).Zone(); float64(offset) != 3600*hours {
			t.Errorf("%s: got %d s", name, offset)
		}
	}
	for _, name := range []string{"", "Local", "LST", "+25:00", "../etc"} {
		if _, err := input.Zone(name); err == nil {
			t.Errorf("%q passed", name)
		}
	}
}

func seconds(c input.Clock, texts ...string) ([]float64, error) {
	var dates []input.Written
	for i, text := range texts {
		dates = append(dates, input.Written{Line: i + 1, Text: text})
	}
	return c.Seconds("f", dates)
}

func TestOrderOfDayAndMonth(t *testing.T) {
	c := input.Clock{Start: time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC), Zone: time.UTC, Section: "observations"}
	const day = 86400
	if got, err := seconds(c, "02/01/2024", "13/01/2024"); !slices.Equal(got, []float64{day, 12 * day}) {
		t.Errorf("day first: got %v, %v", got, err)
	}
	if got, err := seconds(c, "01/02/2024", "01/13/2024"); !slices.Equal(got, []float64{day, 12 * day}) {
		t.Errorf("month first: got %v, %v", got, err)
	}
	_, err := seconds(c, "01/01/2024", "01/02/2024")
	inputtest.Fault(t, err, 2, "observations.date_order")
	_, err = seconds(c, "13/01/2024", "01/14/2024")
	inputtest.Fault(t, err, 2, "order")
	c.Order = input.DayFirst
	if got, err := seconds(c, "01/02/2024"); !slices.Equal(got, []float64{31 * day}) {
		t.Errorf("given order: got %v, %v", got, err)
	}
}

func TestClocksGoingBackAndForward(t *testing.T) {
	zone, _ := input.Zone("America/New_York")
	c := input.Clock{Start: time.Date(2023, 11, 5, 4, 30, 0, 0, time.UTC), Zone: zone}
	texts := []string{"2023-11-05 00:30", "2023-11-05 01:00", "2023-11-05 01:30", "2023-11-05 01:00", "2023-11-05 01:30", "2023-11-05 02:00"}
	want := []float64{0, 1800, 3600, 5400, 7200, 9000}
	for range 2 {
		if got, err := seconds(c, texts...); !slices.Equal(got, want) {
			t.Errorf("got %v, %v; want %v", got, err, want)
		}
		slices.Reverse(texts)
		slices.Reverse(want)
	}
	_, err := seconds(c, "2023-03-12 02:30")
	inputtest.Fault(t, err, 1, "skipped")
}

func TestWhatIsNotStatedIsAskedFor(t *testing.T) {
	_, err := seconds(input.Clock{Start: time.Unix(0, 0), Section: "weather"}, "2024-01-31 00:00")
	inputtest.Fault(t, err, 1, "weather.timezone")
	_, err = seconds(input.Clock{}, "2024-01-31T00:00Z")
	inputtest.Fault(t, err, 1, "time.start")
}
