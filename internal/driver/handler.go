package driver

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"strings"
)

// Handler serves the http driver's protocol in front of d. It has no
// authentication: whoever can reach it can make the UE dial.
func Handler(d Driver) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET "+healthPath, func(w http.ResponseWriter, _ *http.Request) {
		respond(w, http.StatusOK, "ok")
	})
	for _, verb := range verbs {
		mux.Handle("POST /"+string(verb), verbHandler{d, verb})
	}
	return mux
}

type verbHandler struct {
	driver Driver
	verb   Verb
}

func (h verbHandler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// We serve no page, so every page is foreign, even one whose name was
	// rebound to our address. A browser names the origin of every POST.
	if r.Header.Get("Origin") != "" || r.Header.Get("Sec-Fetch-Site") != "" {
		respond(w, http.StatusForbidden, "a web page may not drive the UE")
		return
	}
	c, err := h.command(w, r)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		respond(w, http.StatusRequestEntityTooLarge, fmt.Sprintf("the argument is longer than %d bytes", maxBody))
		return
	}
	if err != nil {
		respond(w, http.StatusBadRequest, err.Error())
		return
	}
	switch reply, err := h.driver.Do(r.Context(), c); {
	case errors.Is(err, ErrUnsupported):
		respond(w, http.StatusNotImplemented, err.Error())
	case err != nil:
		respond(w, http.StatusInternalServerError, err.Error())
	case c.Verb == Query:
		respond(w, http.StatusOK, string(cmp.Or(reply.State, Unknown)))
	default:
		respond(w, http.StatusOK, reply.Output)
	}
}

func (h verbHandler) command(w http.ResponseWriter, r *http.Request) (Command, error) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBody))
	if err != nil {
		return Command{}, err
	}
	c := Command{Verb: h.verb, Argument: strings.TrimSpace(string(body)), Case: r.Header.Get(headerCase)}
	for field := range strings.FieldsSeq(strings.ReplaceAll(r.Header.Get(headerPCSCF), ",", " ")) {
		addr, err := netip.ParseAddrPort(field)
		if err != nil {
			return Command{}, fmt.Errorf("%s: %q is not an IP address and port", headerPCSCF, field)
		}
		c.PCSCF = append(c.PCSCF, addr)
	}
	return c, nil
}

func respond(w http.ResponseWriter, status int, text string) {
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(status)
	fmt.Fprintln(w, clip(text))
}
