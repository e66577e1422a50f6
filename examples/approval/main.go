// Command approval is an invoice approval service. It believes whatever name the caller
// gives, so it is no more than an example. See README.md.
package main

import (
	"bytes"
	"embed"
	"encoding/json"
	"io"
	"log"
	"log/slog"
	"net/http"
	"os"
	"time"

	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

//go:embed policies
var files embed.FS

func main() {
	handler, err := newService(newStore(), slog.NewJSONHandler(os.Stderr, nil))
	if err != nil {
		log.Fatal(err)
	}
	server := &http.Server{Addr: "127.0.0.1:8080", Handler: handler, ReadTimeout: 10 * time.Second}
	log.Fatal(server.ListenAndServe())
}

type service struct {
	store    *store
	policies *pdp.PolicySet
	enforcer *pep.Enforcer
}

func newService(invoices *store, decisions slog.Handler) (http.Handler, error) {
	policies, err := pdp.Load("policies", pdp.WithFS(files), pdp.WithProviders(invoices.provider()))
	if err != nil {
		return nil, err
	}
	enforcer := pep.New(policies, pep.WithDecisionHandler(decisions))
	// A broken XML Schema should stop the start, and not the first write.
	policies, _, err = enforcer.LoadSchemas(policies)
	if err != nil {
		return nil, err
	}
	s := &service{invoices, policies, enforcer.For(policies)}
	mux := http.NewServeMux()
	mux.Handle("GET /invoices", handle(s.list))
	mux.Handle("GET /invoices/{id}", handle(s.get))
	mux.Handle("GET /invoices/{id}/form", handle(s.form))
	mux.Handle("PUT /invoices/{id}", handle(s.put))
	mux.Handle("POST /invoices/{id}/approve", handle(s.approve))
	return http.MaxBytesHandler(mux, 1<<20), nil
}

func handle(serve func(http.ResponseWriter, *http.Request, pdp.Request) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		// A real service takes the user from a session or a token that it has verified.
		request := pdp.Request{User: r.Header.Get("X-User"), Activate: r.Header.Values("X-Act-As"), Document: r.PathValue("id"), Schema: "invoice"}
		w.Header().Set("Cache-Control", "private, no-store")
		if err := serve(w, r, request); err != nil {
			fail(w, err)
		}
	}
}

// list gives the ids of the invoices of which the caller may see something.
func (s *service) list(w http.ResponseWriter, r *http.Request, request pdp.Request) error {
	var resources []pdp.Resource
	for _, id := range s.store.ids() {
		resources = append(resources, pdp.Resource{Document: id})
	}
	allowed, undecided, err := s.policies.Filter(r.Context(), request, resources)
	if err != nil {
		return err
	}
	if len(undecided) > 0 {
		return pep.ErrUndecided // rather than a list with gaps
	}
	ids := []string{}
	for _, resource := range allowed {
		ids = append(ids, resource.Document)
	}
	return sendJSON(w, ids)
}

func (s *service) get(w http.ResponseWriter, r *http.Request, request pdp.Request) error {
	stored, err := s.store.get(request.Document)
	if err != nil {
		return err
	}
	var view bytes.Buffer
	report, err := s.enforcer.Read(r.Context(), request, &view, bytes.NewReader(stored.xml))
	if err != nil {
		return err
	}
	report.SetHeader(w.Header())
	w.Header().Set("Content-Type", "application/xml")
	w.Header().Set("ETag", pep.Tag(view.Bytes()))
	_, err = view.WriteTo(w)
	return err
}

type field struct {
	Name     string `json:"name"`
	Value    string `json:"value"`
	Editable bool   `json:"editable"`
}

// form gives the fields that the caller may see, and says which they may change.
func (s *service) form(w http.ResponseWriter, r *http.Request, request pdp.Request) error {
	stored, err := s.store.get(request.Document)
	if err != nil {
		return err
	}
	tree, err := pep.Parse(bytes.NewReader(stored.xml))
	if err != nil {
		return err
	}
	doc, _, err := s.enforcer.Open(r.Context(), request, tree)
	if err != nil {
		return err
	}
	elements, err := doc.Query(pep.Query{XPath: "/invoice/*"})
	if err != nil {
		return err
	}
	var fields []field
	for _, n := range elements.Nodes() {
		fields = append(fields, field{n.Name().Local, n.Text(), doc.May("replace", n)})
	}
	return sendJSON(w, fields)
}

// put takes back an edited view.
func (s *service) put(w http.ResponseWriter, r *http.Request, request pdp.Request) error {
	tag := r.Header.Get("If-Match")
	if tag == "" {
		return errNoTag
	}
	// Read it first, so that a slow client does not hold up other changes.
	edited, err := io.ReadAll(r.Body)
	if err != nil {
		return err
	}
	err = s.store.change(request.Document, func(stored *invoice) error {
		var whole bytes.Buffer
		_, err := s.enforcer.Update(r.Context(), request, &whole, bytes.NewReader(stored.xml), bytes.NewReader(edited), pep.IfMatch(tag))
		if err != nil {
			return err
		}
		stored.xml = whole.Bytes()
		return nil
	})
	if err != nil {
		return err
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}

// approve takes the tag too, so that nobody approves an amount that they have not seen.
func (s *service) approve(w http.ResponseWriter, r *http.Request, request pdp.Request) error {
	tag := r.Header.Get("If-Match")
	if tag == "" {
		return errNoTag
	}
	err := s.store.change(request.Document, func(stored *invoice) error {
		var view bytes.Buffer
		if _, err := s.enforcer.Read(r.Context(), request, &view, bytes.NewReader(stored.xml)); err != nil {
			return err
		}
		if pep.Tag(view.Bytes()) != tag {
			return pep.ErrStale
		}
		request.Operation = "approve"
		if _, err := s.enforcer.Authorize(r.Context(), request, pdp.FromReader(bytes.NewReader(stored.xml))); err != nil {
			return err
		}
		stored.state = "approved"
		return nil
	})
	if err != nil {
		return err
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}

func sendJSON(w http.ResponseWriter, value any) error {
	w.Header().Set("Content-Type", "application/json")
	return json.NewEncoder(w).Encode(value)
}
