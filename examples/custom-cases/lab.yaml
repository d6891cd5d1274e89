# With no ue.driver, the UE is the reference UE.
version: 1
country: JP
