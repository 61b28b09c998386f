package ranks

import (
	"sync"
	"time"
)

// Wire is an assumed network.
type Wire struct {
	Latency float64 // s
	Rate    float64 // bytes a second, into or out of one rank
}

// Clock is the seconds that a rank would have taken by now, had each a core of its own.
type Clock struct {
	Work  float64 // if messages took no time
	Total float64 // over the Wire
}

// Project is Simulate with one rank at work at a time. Each keeps a Clock, which
// runs while it works, and is put forward by every message that it would have waited for.
func Project(size int, wire Wire, body func(g *Group, now func() Clock) error) error {
	var core sync.Mutex
	return simulate(size, func(n Network) error {
		c := &clocked{Network: n, wire: wire, core: &core}
		c.resume()
		defer core.Unlock()
		return body(New(c), c.now)
	})
}

type clocked struct {
	Network
	wire  Wire
	core  *sync.Mutex
	clock Clock
	since time.Time
}

func (c *clocked) resume() {
	c.core.Lock()
	c.since = time.Now()
}

func (c *clocked) now() Clock {
	now := time.Now()
	worked := now.Sub(c.since).Seconds()
	c.clock, c.since = Clock{c.clock.Work + worked, c.clock.Total + worked}, now
	return c.clock
}

// Exchange sends with each message the times at which it arrives.
func (c *clocked) Exchange(sends, receives []Message) {
	sent, received := c.now(), c.clock.Total
	c.core.Unlock()
	defer c.resume()
	var out, in []Message
	for _, m := range sends {
		sent.Total += float64(len(m.Data)) / c.wire.Rate
		out = append(out, m, Message{m.Peer, bytesOf([]float64{sent.Work, sent.Total + c.wire.Latency})})
	}
	arrivals := make([]float64, 2*len(receives))
	for i, m := range receives {
		received += float64(len(m.Data)) / c.wire.Rate
		in = append(in, m, Message{m.Peer, bytesOf(arrivals[2*i : 2*i+2])})
	}
	c.Network.Exchange(out, in)
	c.clock.Total = max(sent.Total, received)
	for i := range receives {
		c.clock = Clock{max(c.clock.Work, arrivals[2*i]), max(c.clock.Total, arrivals[2*i+1])}
	}
}
