<school xmlns="urn:keys">
  <pupil id="ana" friends="bo c1" locker="2"><number>1</number></pupil>
  <pupil id="bo"><number>02</number></pupil>
  <pupil id="cy" friends="ana" locker="4"><number>3</number></pupil>
  <pupil locker="3"><number>4</number></pupil>
  <course code="A" id="c1"><room name="north"/><room name="south"/></course>
  <course code="B" id="c2"><room name="east"/></course>
  <course code="C" id="c3"/>
  <enrolment pupil="1" course="A"/>
  <enrolment pupil="1" course="B"/>
  <enrolment pupil="2" course="A"/>
  <enrolment pupil="2" course="C"/>
  <enrolment pupil="3" course="B"/>
  <enrolment pupil="4" course="A"/>
  <grade room="east" seen="c2"><pupil>1.0</pupil><course>B</course></grade>
  <grade room="north" seen="cy"><pupil>2</pupil><course>C</course></grade>
  <grade seen="c2"><pupil>4</pupil><course>A</course></grade>
</school>
