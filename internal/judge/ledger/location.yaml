- clause: RFC 6442 4.1
  requirement: Geolocation holds one or more URIs, each in angle brackets.
  level: shall
  judged_by: [location.cid]
- clause: RFC 6442 4.1
  requirement: A location by value is a PIDF-LO in the body, which a cid URL in Geolocation names by its Content-ID.
  level: shall
  judged_by: [location.cid, location.pidf]
- clause: RFC 6442 4.1
  requirement: A location by reference is a sip, sips, pres, http or https URI, and no geo URI.
  level: shall
  judged_by: [location.cid]
- clause: RFC 6442 4.1
  requirement: A location URI leads to the UE's location.
  level: shall
  why_not: imssim never fetches a URI that a UE supplied.
- clause: RFC 6442 4.2
  requirement: A UE that wants its call routed by its location says yes in Geolocation-Routing, since anything else forbids it.
  level: shall
  judged_by: [location.routing]
- clause: RFC 6442 4.2.1
  requirement: A request has no more than one Geolocation-Routing.
  level: shall
  judged_by: [location.routing]
- clause: RFC 6442 4.2.1
  requirement: A request that holds no location has no Geolocation.
  level: shall
  judged_by: [location.cid, location.pidf]
- clause: RFC 6442 4.3
  requirement: A UE sends 424 only to a request with Geolocation, and says why in Geolocation-Error.
  level: shall
  why_not: In an emergency call and its callback the UE gives a location, and is sent none.
- clause: RFC 6442 4.4
  requirement: Geolocation-Error holds a code for what was wrong with the location.
  level: shall
  why_not: Only the recipient of a location sends it, which the UE is not.
- clause: RFC 4119 2.2
  requirement: A location object is a well-formed PIDF document whose geopriv elements are in the geopriv namespace.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 3863 4.1.1
  requirement: The presence element has an entity attribute.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 4119 2.1
  requirement: The presence element names whose location it is by a URI in its entity attribute.
  level: should
  judged_by: [location.pidf-form]
- clause: RFC 4119 2.2.1
  requirement: Each geopriv has one location-info, which holds the location.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 4119 2.2.2
  requirement: Each geopriv has one usage-rules, even if that is empty.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 4119 2.2.2
  requirement: A recipient keeps and passes on a location only as its usage rules allow.
  level: shall
  why_not: The UE is the source of the location, and no recipient.
- clause: RFC 4119 2.2.2
  requirement: The usage rules forbid retransmission in so many words, if the user has stated no preference.
  level: shall
  why_not: The same clause calls every usage rule optional, and SIP does not show the user's preference.
- clause: RFC 4119 2.2.3
  requirement: The method element uses a registered name for how the location was found.
  level: should
  why_not: The registry keeps growing, and SIP does not show how the UE found its location.
- clause: RFC 5491 3
  requirement: A geopriv sits in a device, a tuple or a person.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 5491 3
  requirement: A geopriv describes one place, and so do all those in elements of one kind. Two methods may disagree, so shapes that lie apart only warn.
  level: shall
  judged_by: [location.pidf-form]
- clause: RFC 5491 3
  requirement: Different descriptions of a place each get an element of their own, unless they add up to one location.
  level: should
  judged_by: [location.pidf-form]
- clause: RFC 5491 3
  requirement: The parts of one location-info come from one source, time and method, with the coarser part first.
  level: shall
  why_not: The document does not tell where each part came from, and an address can be coarser or finer than a shape.
- clause: RFC 5491 3
  requirement: Of several locations, the one to be used comes first, and a device ranks before a tuple and a tuple before a person.
  level: shall
  judged_by: [location.distance]
- clause: RFC 5491 5
  requirement: The outermost shape names its reference system in srsName, which is EPSG 4326 in two dimensions and EPSG 4979 in three.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 5491 5
  requirement: No element within a shape names a reference system again.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 5491 5
  requirement: A shape has no srsDimension.
  level: should
  judged_by: [location.pidf-form]
- clause: RFC 5491 5
  requirement: Uncertainty is given at a confidence of at least 95%.
  level: should
  why_not: One position does not show how often the UE is within its uncertainty, and RFC 7459 lets it state another confidence.
- clause: RFC 5491 5
  requirement: A position gives latitude, then longitude, and in three dimensions an altitude.
  level: shall
  judged_by: [location.pidf, location.distance]
- clause: RFC 5491 5
  requirement: Each length is in metres and each angle in degrees or radians, with the unit's URN in uom.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 5491 5.2
  requirement: A geodetic location is one of the eight shapes of the profile, in that shape's namespace.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 5491 5.2.1
  requirement: A point has one position, in two or three dimensions.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 5491 5.2.2
  requirement: A polygon is one ring that ends where it began.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 5491 5.1
  requirement: The points of a polygon run anticlockwise at one altitude, and its edges do not cross.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 5491 5.1
  requirement: A polygon has at most 15 distinct points, and no edge longer than 130 km.
  level: should
  judged_by: [location.pidf-form]
- clause: RFC 5491 5.2.3
  requirement: A circle has a centre in two dimensions and a radius.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 5491 5.2.4
  requirement: An ellipse has a centre in two dimensions, both semi-axes and an orientation.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 5491 5.2.5
  requirement: An arc band has a centre in two dimensions, an inner and an outer radius, and a start and an opening angle.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 5491 5.2.6
  requirement: A sphere has a centre in three dimensions and a radius.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 5491 5.2.7
  requirement: An ellipsoid has a centre in three dimensions, three semi-axes and an orientation.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 5491 5.2.8
  requirement: A prism has a polygon in three dimensions as its base, and a height.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 3863 4.1
  requirement: A PIDF document begins with an XML declaration. The figures of RFC 5491 have none, so its lack only warns.
  level: shall
  judged_by: [location.pidf, location.pidf-form]
- clause: RFC 3863 4.1.2, 4.1.7
  requirement: Each tuple has an id of its own and a status, and a timestamp is a date and time of RFC 3339.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 4479 5, RFC 4119 2.2.5
  requirement: A device has an id and a deviceID, and the children of geopriv stand in the order of their schema.
  level: should
  judged_by: [location.pidf-form]
- clause: RFC 4119 2.2.1, RFC 5139 3
  requirement: An address has only the defined fields, and gives its country as a code of two capitals.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 4119 2.2.2
  requirement: The end of retention is a date and time.
  level: shall
  judged_by: [location.pidf]
- clause: RFC 2046 5.1.1, RFC 2045 7
  requirement: A multipart body has a boundary of the defined form and CRLF after each delimiter, and each Content-ID is unique and in angle brackets.
  level: shall
  judged_by: [sip.body]
- clause: RFC 5621 6.1
  requirement: Only versions of one thing are given as alternatives.
  level: shall
  judged_by: [sip.body]
- clause: RFC 5621 3.2
  requirement: A body part has the binary transfer encoding.
  level: should
  judged_by: [sip.recommended]
