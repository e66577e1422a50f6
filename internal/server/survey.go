package server

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/xxacf/xxacf/internal/server/store"
	"github.com/xxacf/xxacf/pdp"
)

const (
	// surveyInterval is the pause before a survey with findings is repeated. Another replica may have mended them.
	surveyInterval = time.Minute

	// maxNamedDocuments bounds the documents in one answer or line of the log.
	maxNamedDocuments = 100
)

var errSurveyUnderWay = errors.New("the check is under way")

// withheldDocument has instance policies that do not load with the set in force, so nobody can reach it.
type withheldDocument struct {
	Document string `json:"document"`
	Cause    string `json:"cause"`
}

// survey is the latest check of all stored instance policies.
type survey struct {
	mu       sync.Mutex
	withheld []withheldDocument
	// unfinished says why withheld may lack documents.
	unfinished error
}

// findings must not be changed.
func (v *survey) findings() (withheld []withheldDocument, unfinished error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.withheld, v.unfinished
}

// forget is for a document whose instance policies have been replaced or removed.
func (v *survey) forget(document string) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.withheld = slices.DeleteFunc(slices.Clone(v.withheld), func(d withheldDocument) bool { return d.Document == document })
}

// surveyNewSet has a time limit, since a start or the next reload waits for it.
func (s *Server) surveyNewSet() {
	if s.Store == nil {
		return
	}
	s.survey.mu.Lock()
	s.survey.unfinished = errSurveyUnderWay
	s.survey.mu.Unlock()
	ctx, cancel := context.WithTimeout(context.Background(), s.Timeout)
	defer cancel()
	s.surveyStore(ctx)
}

// repeatSurvey runs until ctx ends.
func (s *Server) repeatSurvey(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(surveyInterval):
		}
		if withheld, unfinished := s.survey.findings(); len(withheld) > 0 || unfinished != nil {
			s.surveyStore(ctx)
		}
	}
}

func (s *Server) surveyStore(ctx context.Context) {
	set := s.watcher.Current()
	var withheld []withheldDocument
	unfinished := s.Store.VisitPolicies(ctx, func(stored store.InstancePolicies) {
		if err := checkInstancePolicies(set, stored); err != nil {
			withheld = append(withheld, withheldDocument{stored.Document, err.Error()})
		}
	})
	if unfinished != nil {
		s.Log.Warn("not all instance policies could be checked", "cause", unfinished.Error())
	}
	if len(withheld) > 0 {
		s.Log.Error("withholding documents whose instance policies do not load", "count", len(withheld), "documents", firstOf(withheld))
	}
	s.survey.mu.Lock()
	defer s.survey.mu.Unlock()
	if set == s.watcher.Current() {
		s.survey.withheld, s.survey.unfinished = withheld, unfinished
	}
}

func checkInstancePolicies(set *pdp.PolicySet, stored store.InstancePolicies) error {
	if stored.Damage != nil {
		return stored.Damage
	}
	_, err := set.WithInstancePolicies(stored.Document, pdp.File{Name: "instance policies", Data: stored.Text})
	return err
}

func firstOf(withheld []withheldDocument) []withheldDocument {
	return withheld[:min(len(withheld), maxNamedDocuments)]
}
