"""Small files that show users how to lay out their own. All numbers are made up."""

TEMPLATES = {
    "counts": """date,location,cases,deaths,population
2025-03-01,Example North,12,0,250000
2025-03-02,Example North,19,1,250000
2025-03-03,Example North,15,,250000
2025-03-01,Example South,3,0,80000
2025-03-02,Example South,0,0,80000
2025-03-03,Example South,6,1,80000
""",
    "running-totals": """date,total_cases,total_deaths
2025-03-02,14,0
2025-03-09,45,2
2025-03-16,118,7
""",
    "line-list": """date_confirmed,date_died,outcome,group
2025-03-01,,recovered,Example under 60
2025-03-01,2025-03-12,died,Example 60 and over
2025-03-04,,,Example under 60
2025-03-15,,recovered,Example 60 and over
""",
}
