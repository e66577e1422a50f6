package pep

import (
	"compress/gzip"
	"compress/zlib"
	"fmt"
	"io"
	"mime"
	"net/http"
	"regexp"
	"slices"
	"strings"
)

const noCaching = "private, no-store"

// aboutTheSource matches the headers that describe the unfiltered bytes, let a
// cache keep a view, or make a front server send a file by itself.
var aboutTheSource = regexp.MustCompile(`(?i)etag|modified|length|size|range|encoding|trailer|digest|checksum|hash|md5|sha-?\d|crc|signature|` +
	`cache-control|surrogate|expires|pragma|^age$|^x-accel-|send-?file`)

// sourceParameters matches what Content-Disposition may say about the unfiltered file (RFC 2183).
var sourceParameters = regexp.MustCompile(`(?i);\s*(size|[a-z]+-date)\s*=\s*("[^"]*"|[^;]*)`)

// copyHeaders gives the client the handler's headers, less those about the source.
func copyHeaders(to, from http.Header) {
	for name, values := range from {
		if !aboutTheSource.MatchString(name) {
			for _, value := range values {
				if name == "Content-Disposition" {
					value = sourceParameters.ReplaceAllString(value, "")
				}
				to.Add(name, value)
			}
		}
	}
	to.Set("Cache-Control", noCaching)
}

// mediaType returns "" unless there is exactly one, well-formed, Content-Type.
func mediaType(header http.Header) (name string, parameters map[string]string) {
	if values := header.Values("Content-Type"); len(values) == 1 {
		if name, parameters, err := mime.ParseMediaType(values[0]); err == nil {
			return name, parameters
		}
	}
	return "", nil
}

func isXML(mediaType string) bool {
	return mediaType == "application/xml" || mediaType == "text/xml" || strings.HasSuffix(mediaType, "+xml")
}

// decompress undoes the content codings, last first.
func decompress(body io.Reader, header http.Header) (_ io.Reader, err error) {
	codings := strings.Split(strings.ToLower(strings.Join(header.Values("Content-Encoding"), ",")), ",")
	for _, coding := range slices.Backward(codings) {
		coding = strings.TrimSpace(coding)
		switch coding {
		case "", "identity":
		case "gzip", "x-gzip":
			body, err = gzip.NewReader(body)
		case "deflate":
			body, err = zlib.NewReader(body)
		default:
			err = fmt.Errorf("the content coding %q is not supported", coding)
		}
		if err != nil {
			return nil, err
		}
	}
	return body, nil
}

// copyTrailers passes on what the handler has set, by now, of the trailers that it announced or marked.
func copyTrailers(to, from, sent http.Header) {
	for name := range strings.SplitSeq(strings.Join(sent.Values("Trailer"), ","), ",") {
		if values := from.Values(strings.TrimSpace(name)); values != nil {
			to[http.CanonicalHeaderKey(strings.TrimSpace(name))] = values
		}
	}
	for name, values := range from {
		if strings.HasPrefix(name, http.TrailerPrefix) {
			to[name] = values
		}
	}
}
