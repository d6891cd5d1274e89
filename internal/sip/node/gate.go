package node

import (
	"net"
	"strconv"
	"sync"
	"syscall"

	"github.com/imssim/imssim/internal/lru"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// rememberedRefusals is for how many refused INVITEs a repeat or an ACK is still known.
const rememberedRefusals = 1 << 16

// Gate turns new calls away while a host is overloaded, so that the calls under way
// lose no message. It acts as a stateless UAS (RFC 3261 8.2.7), ahead of any role, and
// the trace gets one event for each refusal. It is open until Guard is called.
type Gate struct {
	behind  func() bool
	refused *lru.Map[serverID, struct{}]

	mu      sync.Mutex
	sockets []*plainSocket
}

// Guard has calls refused while a socket's queue is long, or behind reports that the trace's reader is.
func (g *Gate) Guard(behind func() bool) {
	if g.behind = behind; g.refused == nil {
		g.refused = lru.New[serverID, struct{}](rememberedRefusals)
	}
}

func (g *Gate) watch(s Socket) {
	if plain, ok := s.(*plainSocket); ok {
		g.mu.Lock()
		defer g.mu.Unlock()
		g.sockets = append(g.sockets, plain)
	}
}

// watchable returns the socket of a plain connection, and nil for one behind ESP.
func watchable(conn net.Conn) syscall.RawConn {
	tcp, ok := conn.(*net.TCPConn)
	if !ok {
		return nil
	}
	_ = tcp.SetReadBuffer(receiveBuffer) // in the system's first buffer, any burst would look like overload
	raw, _ := tcp.SyscallConn()          // fails only for a nil connection
	return raw
}

// Dropped counts the datagrams for which an open socket had no room. It may be called off the loop.
func (g *Gate) Dropped() (datagrams int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, s := range g.sockets {
		datagrams += queueOf(s.raw).dropped
	}
	return datagrams
}

// queue is the state of a socket's receive buffer. It is zero where the system does not tell.
type queue struct {
	used, size int // in bytes
	dropped    int // datagrams so far
}

// long leaves half the buffer for the calls under way. At most it is about a tenth of
// a second's work, so that no message waits until its sender repeats it.
func (q queue) long() bool { return q.used > min(q.size/2, 2<<20) }

func (g *Gate) overloaded(from Flow) bool {
	// On a connection nothing is dropped, but an ACK waits behind the INVITEs that were sent before it.
	if s := from.stream; s != nil && s.raw != nil && queueOf(s.raw).long() {
		return true
	}
	plain, ok := from.port.socket.(*plainSocket)
	return g.behind() || ok && queueOf(plain.raw).long()
}

// turnsAway refuses a new call under overload, and reports whether it has dealt with a message.
// A refusal stands for the repeats of its INVITE, since the UE may have had the 503 by then.
func (n *Node) turnsAway(m *sip.Message, from Flow) bool {
	g := n.Gate
	if g.behind == nil || from.Peer != trace.UE || m.Method != sip.Invite && m.Method != sip.Ack {
		return false
	}
	id := serverIDOf(m.TransactionID(), from)
	if _, refused := g.refused.Get(id); !refused {
		if m.Method == sip.Ack || n.servers[id] != nil || n.finished.byID[id] != nil || !m.Initial() || !g.overloaded(from) {
			return false
		}
		g.refused.Put(id, struct{}{})
		n.Note(trace.Overload, n.Directory.Identify(m, from.Remote.Addr()), m.CallID(), "overloaded: a new call was refused")
	}
	if m.Method == sip.Invite {
		res := m.Response(503).Tag(strconv.FormatUint(uint64(id), 36)).With(sip.RetryAfter, "1").With(sip.Warning, `399 imssim "overloaded"`)
		_ = from.reply(m.Via()).ready().write(res.Bytes()) // the UE repeats its INVITE
	}
	return true
}
