# The test gives the driver, and the P-CSCFs take free ports.
version: 1
ue:
  reattempt: ims   # it has no CS domain
  transport: tcp
patience:          # it answers much sooner than a handset
  respond: 5s
  quiet: 500ms
  settle: 50ms
