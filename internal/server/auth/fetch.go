package auth

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"
)

const (
	fetchTimeout = 5 * time.Second
	maxKeysBytes = 1 << 20
	maxRedirects = 5
)

func fetch(ctx context.Context, address string) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	if err := checkKeysURL(request.URL); err != nil {
		return nil, err
	}
	client := http.Client{Timeout: fetchTimeout, CheckRedirect: func(next *http.Request, via []*http.Request) error {
		if len(via) > maxRedirects {
			return errors.New("too many redirects")
		}
		return checkKeysURL(next.URL)
	}}
	response, err := client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("the answer was %s", response.Status)
	}
	return io.ReadAll(http.MaxBytesReader(nil, response.Body, maxKeysBytes))
}

func checkKeysURL(u *url.URL) error {
	if u.Scheme != "https" && (u.Scheme != "http" || !IsLoopbackHost(u.Host)) {
		return errors.New("a JWKS URL must be https, or http on loopback")
	}
	return nil
}
