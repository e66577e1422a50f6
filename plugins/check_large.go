package plugins

import (
	"context"
	"fmt"
	"strings"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/xxacf/xxacf/plugins/internal/wire"
)

const (
	// largeDocumentMiB is well over the 4 MiB that gRPC servers take by default.
	largeDocumentMiB = 16
	// largeDocumentTimeout is generous, since the rule is about size and not speed.
	largeDocumentTimeout = 20 * time.Second
)

func (c *checker) largeDocumentRule(d *wire.Predicate) {
	text := fmt.Sprintf("predicate %s takes a document of %d MiB", d.Name, largeDocumentMiB)
	c.ruleWithin(largeDocumentTimeout, text, func(ctx context.Context) error {
		if err := c.sendLargeDocument(ctx, d); err != nil {
			return fmt.Errorf("%w; if the size is the cause, raise the gRPC server's limit on received messages to %d bytes "+
				"(grpc.max_receive_message_length in Node.js and Python, grpc.MaxRecvMsgSize in Go)", err, wire.MaxRequestBytes)
		}
		return nil
	})
}

func (c *checker) sendLargeDocument(ctx context.Context, d *wire.Predicate) error {
	kibibyte := "<p>" + strings.Repeat("x", 1<<10-len("<p></p>")) + "</p>"
	request := sampleEvaluation(d, "<node>"+strings.Repeat(kibibyte, largeDocumentMiB<<10)+"</node>")
	validation, _ := c.process.rpc.Validate(ctx, request.Use) // a failure here breaks another rule
	if len(validation.GetProblems()) > 0 {
		// The host never evaluates a refused use, but the limit holds for any call.
		request.Use = &wire.Use{Predicate: unknownName}
	}
	answer, err := c.process.rpc.Evaluate(ctx, request)
	switch status.Code(err) {
	case codes.OK:
		return checkVerdict(answer.Verdict)
	case codes.Unimplemented:
		return nil
	case codes.DeadlineExceeded:
		return fmt.Errorf("no answer within %s", largeDocumentTimeout)
	}
	return c.acceptable(ctx, err)
}
