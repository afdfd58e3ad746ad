"""Small gradebooks in the shape that each site exports."""

CANVAS = (
    "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (41),Midterm (42),Current Score,Final Score\n"
    ",,,,,,Manual Posting,,\n"
    "    Points Possible,,,,,10.00,50.00,(read only),(read only)\n"
    '"Lée, Ann",1002,001001,alee,"Sec 1, am",7.50,,75.00,12.50\n'
    '"Bo, Ben",1001,001002,bbo,"Sec 1, am",EX,31.00,62.00,51.67\n'
    '"Chu, Cy",1003,,cchu,"Sec 1, am",,,,0.00\n'
    '"Student, Test",1999,,f00d,"Sec 1, am",,,,0.00\n'
)
MOODLE = (
    '"First name","Last name","ID number",Institution,Department,"Email address",'
    '"Midterm (Real)","Midterm (Letter)","Course total (Real)","Last downloaded from this course"\n'
    "Ann,Lée,001001,,,ann@example.org,-,-,-,1760000000\n"
    "Ben,Bo,001002,,,ben@example.org,3.00,F,3.00,1760000000\n"
)
MOODLE_IN_FINNISH = (
    "Etunimi;Sukunimi;Tunnistenumero;Laitos;Osasto;Sähköpostiosoite;Koe (Todellinen);Viimeksi ladattu\n"
    "Ann;Lée;001001;;;ann@example.org;-;1760000000\n"
    "Ben;Bo;001002;;;ben@example.org;3,00;1760000000\n"
)
BLACKBOARD = (
    '"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Last Access"\t"Availability"\t'
    '"Total [Total Pts: up to 100 Score] |17"\t"Exam 1 [Total Pts: 100 Score] |1720428"\r\n'
    '"Lée"\t"Ann"\t"alee"\t"001001"\t"2025-10-01 10:00:00"\t"Yes"\t""\t""\r\n'
    '"Bo"\t"Ben"\t"bbo"\t"001002"\t""\t"Yes"\t"3.00"\t"Needs Grading"\r\n'
)
