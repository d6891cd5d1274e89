package node

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"net"
	"net/netip"
	"sync"
	"syscall"
	"time"

	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// maxBacklog is how many bytes a peer may leave unread.
const maxBacklog = 4 << 20

// stallLimit bounds the wait for a first message, the rest of one, a write, or a connect.
func stallLimit() time.Duration { return 64 * T1() }

// stream is a TCP connection. Writes are queued, so that a peer that does not
// read cannot hold up the loop.
type stream struct {
	port          *Port
	local, remote netip.AddrPort
	ended         bool            // on the loop
	raw           syscall.RawConn // of a plain connection, set before its first message
	ctx           context.Context
	cancel        context.CancelCauseFunc
	wake          chan struct{}

	mu      sync.Mutex
	backlog []byte
}

var errReset = errors.New("connection reset on purpose")

func (p *Port) newStream(local, remote netip.AddrPort) *stream {
	if old, ok := p.streams[remote]; ok {
		old.end()
	}
	s := &stream{port: p, local: local, remote: remote, wake: make(chan struct{}, 1)}
	s.ctx, s.cancel = context.WithCancelCause(context.Background())
	p.streams[remote] = s
	return s
}

// connect returns the connection to an address, opening one if need be.
func (p *Port) connect(remote netip.AddrPort) *stream {
	if s, ok := p.streams[remote]; ok {
		return s
	}
	barred := !p.open() || p.full()
	s := p.newStream(p.localFor(remote.Addr()), remote)
	if barred {
		s.end()
		return s
	}
	p.node.readers.Go(func() {
		ctx, cancel := context.WithTimeout(s.ctx, stallLimit())
		defer cancel()
		conn, err := p.socket.Dial(ctx, remote)
		if err != nil {
			p.node.Loop.Run(s.end)
			return
		}
		s.serve(conn)
	})
	return s
}

func (s *stream) flow() Flow {
	return Flow{Peer: s.port.Peer, Transport: trace.TCP, Local: s.local, Remote: s.remote, port: s.port, stream: s}
}

func (s *stream) serve(conn net.Conn) {
	s.raw = watchable(conn)
	var writer sync.WaitGroup
	writer.Go(func() { s.drain(conn) })
	s.scan(conn)
	s.port.node.Loop.Run(s.end)
	writer.Wait()
}

func (s *stream) scan(conn net.Conn) {
	var (
		framer sip.Framer
		unread []byte
		used   bool // a message or a Ping has come
	)
	waiting := true // with a deadline: at the start, and in the middle of a message
	_ = conn.SetReadDeadline(time.Now().Add(stallLimit()))
	scanner := bufio.NewScanner(conn)
	scanner.Buffer(nil, 2*sip.MaxSize)
	scanner.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		advance, token, err := framer.Scan(data, atEOF)
		unread, used = data[advance:], used || token != nil
		if idle := token != nil || used && sip.IsKeepAlive(unread); idle && waiting {
			waiting = false
			_ = conn.SetReadDeadline(time.Time{})
		} else if !idle && !waiting {
			waiting = true
			_ = conn.SetReadDeadline(time.Now().Add(stallLimit()))
		}
		return advance, token, err
	})
	for scanner.Scan() && s.ctx.Err() == nil {
		switch token := scanner.Bytes(); {
		case string(token) == sip.Ping:
			s.write([]byte("\r\n"))
		case !sip.IsKeepAlive(token):
			s.port.node.read(bytes.Clone(token), time.Now(), s.flow)
		}
	}
	if err := scanner.Err(); errors.Is(err, sip.ErrTooLarge) {
		m, _ := sip.Parse(bytes.Clone(unread[:min(len(unread), sip.MaxSize)]))
		s.port.node.Loop.Run(func() { s.port.node.arrive(m, err, time.Now(), s.flow()) })
	}
}

// write may be called off the loop.
func (s *stream) write(wire []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.backlog) > maxBacklog {
		s.cancel(errReset)
		return
	}
	s.backlog = append(s.backlog, wire...)
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

// drain writes the backlog until the stream ends, and then closes the connection.
func (s *stream) drain(conn net.Conn) {
	defer conn.Close()
	// What is still queued, such as a BYE at shutdown, gets this long to be written.
	const lingerTime = 200 * time.Millisecond
	defer context.AfterFunc(s.ctx, func() { _ = conn.SetWriteDeadline(time.Now().Add(lingerTime)) })()
	for s.ctx.Err() == nil {
		select {
		case <-s.wake:
			_ = conn.SetWriteDeadline(time.Now().Add(stallLimit()))
		case <-s.ctx.Done():
		}
		if s.ctx.Err() == nil && s.flush(conn) != nil {
			return
		}
	}
	if tcp, ok := conn.(interface{ SetLinger(int) error }); ok && errors.Is(context.Cause(s.ctx), errReset) {
		_ = tcp.SetLinger(0)
		return
	}
	_ = conn.SetWriteDeadline(time.Now().Add(lingerTime))
	_ = s.flush(conn) // the peer may be gone already
}

func (s *stream) flush(conn net.Conn) error {
	s.mu.Lock()
	wire := s.backlog
	s.backlog = nil
	s.mu.Unlock()
	if len(wire) == 0 {
		return nil
	}
	_, err := conn.Write(wire)
	return err
}

func (s *stream) reset() {
	s.cancel(errReset)
	s.end()
}

// end closes the connection and fails the requests that it leaves unanswered.
func (s *stream) end() {
	if s.ended {
		return
	}
	s.ended = true
	s.cancel(nil)
	delete(s.port.streams, s.remote)
	for _, out := range s.port.node.clients {
		if out.flow.stream == s && !out.proceeding {
			s.port.node.Loop.Defer(func() { out.fail(ErrTransport) })
		}
	}
}
