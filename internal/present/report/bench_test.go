package report

import (
	"fmt"
	"slices"
	"testing"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/proto"
)

// BenchmarkReport gives the time to write a page, its size, and the CPU time
// that a browser takes to open it and to follow the slider.
func BenchmarkReport(b *testing.B) {
	for _, c := range []struct{ nx, stations, records int }{{12, 23, 169}, {320, 23, 49}, {320, 400, 49}} {
		b.Run(fmt.Sprintf("cells=%d/stations=%d", c.nx*c.nx, c.stations), func(b *testing.B) {
			tw := newTwin(b, c.nx, c.stations, c.records)
			var html string
			for b.Loop() {
				html = render(b, tw.Results, tw.dir)
			}
			page, _ := visit(b, startBrowser(b), html)
			opened := pageMilliseconds(b, page)
			const slides = 8
			page.MustEval(`(n) => {
				for (let value = 0; value < n; value++) Object.assign(document.getElementById("time"), { value }).oninput();
			}`, slides)
			b.ReportMetric(float64(len(html))/1e6, "MB")
			b.ReportMetric(opened, "ms-to-open")
			b.ReportMetric((pageMilliseconds(b, page)-opened)/slides, "ms/slide")
		})
	}
}

// pageMilliseconds is the CPU time that the page's process has used.
func pageMilliseconds(b *testing.B, page *rod.Page) float64 {
	must(b, proto.PerformanceEnable{}.Call(page))
	all, err := proto.PerformanceGetMetrics{}.Call(page)
	must(b, err)
	i := slices.IndexFunc(all.Metrics, func(m *proto.PerformanceMetric) bool { return m.Name == "ProcessTime" })
	if i < 0 {
		b.Fatal("the browser does not tell its CPU time")
	}
	return 1000 * all.Metrics[i].Value
}
