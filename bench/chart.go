package main

import (
	"fmt"
	"html"
	"strings"
)

type panel struct {
	title      string
	contenders []*contender
	peer       *contender // what speeds are given against
}

// drawChart draws seconds as bars, with one scale for all panels.
func drawChart(panels []panel) []byte {
	const left, longestBar, row = 230, 260, 24
	slowest := 0.0
	for _, p := range panels {
		for _, c := range p.contenders {
			slowest = max(slowest, c.seconds)
		}
	}
	var body []byte
	y := 0
	for _, p := range panels {
		y += row + 8
		body = fmt.Appendf(body, `<text x="12" y="%d" font-weight="bold">%s (shorter is faster)</text>`+"\n", y, html.EscapeString(p.title))
		for _, c := range p.contenders {
			y += row
			width, colour := longestBar*c.seconds/slowest, "#9aa4ae"
			label := fmt.Sprintf("%.2f s", c.seconds)
			if strings.HasPrefix(c.name, "xxacf") {
				colour = "#1f6feb"
				label += fmt.Sprintf(", %.2f× %s's speed", p.peer.seconds/c.seconds, p.peer.name)
			}
			body = fmt.Appendf(body, `<text x="%d" y="%d" text-anchor="end">%s</text><rect x="%d" y="%d" width="%.1f" height="16" fill="%s"/><text x="%.1f" y="%[2]d">%[9]s</text>`+"\n",
				left-8, y, html.EscapeString(c.name), left, y-13, width, colour, left+width+6, label)
		}
	}
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 700 %d" width="700" font-family="sans-serif" font-size="13">`+"\n"+
		`<rect width="100%%" height="100%%" fill="white"/>`+"\n%s</svg>\n", y+row, body)
}
