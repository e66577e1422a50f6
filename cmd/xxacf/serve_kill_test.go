package main

import (
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/pgtest"
)

const (
	ledgerPolicies = `<policies xmlns="urn:xxacf:policy:1"><role name="writer"/><role name="guest"/><schema id="ledger" root="ledger"/>
<policy id="write"><subject role="writer"/><object schema="ledger"/><operation name="read"/><operation name="add"/><permission type="grant"/></policy></policies>`
	guestMayRead = `<policies xmlns="urn:xxacf:policy:1">
<policy id="guest"><subject role="guest"/><object document="d"/><operation name="read"/><permission type="grant"/></policy></policies>`

	ledgerWriters = 4
	maxPatches    = 20_000
)

// ledger is a document to which replicas keep adding. Each patch adds a debit and a credit far apart.
type ledger struct {
	t             *testing.T
	dir, store    string
	writer, guest string
	replicas      []atomic.Pointer[served]

	mu           sync.Mutex
	acknowledged []string
}

func newLedger(t *testing.T, store string, replicas int) *ledger {
	l := &ledger{t: t, dir: t.TempDir(), store: store, replicas: make([]atomic.Pointer[served], replicas)}
	require.NoError(t, os.WriteFile(filepath.Join(l.dir, "policies.xml"), []byte(ledgerPolicies), 0o600))
	l.writer = devToken(t, l.dir, "--user", "w", "--role", "writer", "--right", "admin,choose-id")
	l.guest = devToken(t, l.dir, "--user", "g", "--role", "guest", "--right", "decide")
	for i := range replicas {
		l.start(i)
	}
	l.replica(0).expect(t, 201, l.writer, "PUT /documents/d", "<ledger><debits/><padding>"+strings.Repeat("x", 100_000)+"</padding><credits/></ledger>")
	return l
}

func (l *ledger) start(i int) {
	l.replicas[i].Store(startServe(l.t, l.dir, "-p", "policies.xml", "--dev", "--store", l.store))
}

func (l *ledger) replica(i int) *served { return l.replicas[i%len(l.replicas)].Load() }

// underLoad runs trouble while the writers patch, and then checks every replica.
func (l *ledger) underLoad(trouble func()) {
	var done atomic.Bool
	var writers sync.WaitGroup
	for w := range ledgerWriters {
		writers.Go(func() {
			for n := 0; n < maxPatches && !done.Load(); n++ {
				l.patch(l.replica(w+n), fmt.Sprint(w, "-", n))
			}
		})
	}
	stop := func() { done.Store(true); writers.Wait() }
	defer stop()
	l.awaitProgress()
	trouble()
	l.awaitProgress()
	stop()
	for i := range l.replicas {
		l.check(l.replica(i).expect(l.t, 200, l.writer, "GET /documents/d", ""))
	}
}

func (l *ledger) patch(s *served, entry string) {
	status, answer := s.call(l.writer, "PATCH /documents/d", fmt.Sprintf(`<patch><add sel="//debits"><e>%[1]s</e></add><add sel="//credits"><e>%[1]s</e></add></patch>`, entry))
	if status != 204 {
		assert.Contains(l.t, []int{0, 503}, status, answer)
		time.Sleep(10 * time.Millisecond)
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.acknowledged = append(l.acknowledged, entry)
}

func (l *ledger) count() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.acknowledged)
}

func (l *ledger) awaitProgress() {
	goal := l.count() + 25
	require.Eventually(l.t, func() bool { return l.count() >= goal }, time.Minute, time.Millisecond)
}

func (l *ledger) check(view string) {
	var doc struct {
		Debits  []string `xml:"debits>e"`
		Credits []string `xml:"credits>e"`
	}
	require.NoError(l.t, xml.Unmarshal([]byte(view), &doc))
	assert.Equal(l.t, doc.Debits, doc.Credits, "no patch is half applied")
	times := map[string]int{}
	for _, entry := range doc.Debits {
		times[entry]++
	}
	assert.Len(l.t, times, len(doc.Debits), "no patch is applied twice")
	assert.Subset(l.t, doc.Debits, l.acknowledged, "no acknowledged patch is lost")
}

// share sets or revokes the guest's policy on one replica. The very next request to each must obey.
func (l *ledger) share(through int, granted bool) {
	line := map[bool]string{true: "PUT", false: "DELETE"}[granted] + " /admin/documents/d/policies"
	l.replica(through).expect(l.t, 204, l.writer, line, guestMayRead)
	l.checkShared(granted)
}

func (l *ledger) checkShared(granted bool) {
	const reads = `{"subject":{"type":"user","id":"g","properties":{"roles":"guest"}},"action":{"name":"read"},"resource":{"type":"ledger","id":"d"}}`
	for i := range l.replicas {
		l.replica(i).expect(l.t, map[bool]int{true: 200, false: 404}[granted], l.guest, "GET /documents/d", "")
		assert.JSONEq(l.t, fmt.Sprintf(`{"decision":%t}`, granted), l.replica(i).expect(l.t, 200, l.guest, "POST /access/v1/evaluation", reads))
	}
}

func TestFolderSurvivesKills(t *testing.T) {
	l := newLedger(t, "data", 1)
	l.underLoad(func() {
		for round := range 6 {
			l.share(0, round%2 == 0)
			l.replica(0).kill()
			l.start(0)
			l.checkShared(round%2 == 0)
			l.awaitProgress()
		}
	})
}

func TestReplicasSurviveKillsAndDatabaseCrashes(t *testing.T) {
	cluster := pgtest.New(t)
	l := newLedger(t, cluster.NewDatabase(), 2)
	l.underLoad(func() {
		for victim := range 2 {
			l.share(victim, true)
			l.share(victim+1, false)
			l.replica(victim).kill()
			l.awaitProgress()
			cluster.Crash()
			l.replica(victim+1).expect(t, 503, "", "GET /readyz", "")
			l.replica(victim+1).expect(t, 503, l.guest, "GET /documents/d", "")
			cluster.Start()
			l.awaitProgress()
			l.start(victim)
			l.checkShared(false)
			l.awaitProgress()
		}
	})
}
